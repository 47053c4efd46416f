package dev.stepworker.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.store.PostgresUrl;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** One real PostgreSQL server for the test JVM, on loopback. It stops when the JVM does. */
public final class TestPostgres {
  /** Needs percent-encoding in a URL. Only {@link #GUARDED_USER} is asked for it. */
  public static final String PASSWORD = "s3cr@t/p+ss:w%rd";

  /** Whether this run of the engine's tests is the one on PostgreSQL. */
  public static final boolean IS_CHOSEN = "postgres".equals(System.getProperty("test.database"));

  public static final String GUARDED_USER = "guarded";

  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static EmbeddedPostgres server;

  private TestPostgres() {}

  /** The {@code postgres://} URL of a new, empty database, for a superuser without a password. */
  public static String freshDatabase() {
    String name = "test" + DATABASES.incrementAndGet();
    try (Connection connection = server().getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("create database " + name);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
    return "postgres://postgres@127.0.0.1:" + server().getPort() + "/" + name;
  }

  /** Hundreds of them would take gigabytes, and long to delete at the end. */
  public static void drop(String url) throws SQLException {
    try (Connection connection = server().getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute(
          "drop database if exists " + url.substring(url.lastIndexOf('/') + 1) + " with (force)");
    }
  }

  /** The same database for {@link #GUARDED_USER}, with this password unless it is empty. */
  public static String guarded(String url, String password) {
    return url.replace(
        "//postgres@",
        "//"
            + GUARDED_USER
            + (password.isEmpty() ? "" : ":" + URLEncoder.encode(password, UTF_8))
            + "@");
  }

  /** For a test that needs a server of its own. */
  public static EmbeddedPostgres.Builder builder() {
    return EmbeddedPostgres.builder()
        .setServerConfig("listen_addresses", "127.0.0.1")
        .setPGStartupWait(Duration.ofMinutes(1));
  }

  /** A connection of the test's own. */
  public static Connection connect(String url) throws SQLException {
    return PostgresUrl.parse(url, Map.of()).connect(Map.of());
  }

  private static synchronized EmbeddedPostgres server() {
    if (server == null) {
      try {
        server = builder().start();
        addGuardedUser();
      } catch (IOException | SQLException e) {
        throw new AssertionError(e);
      }
    }
    return server;
  }

  private static void addGuardedUser() throws IOException, SQLException {
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("create role " + GUARDED_USER + " login superuser password '" + PASSWORD + "'");
      try (ResultSet file = sql.executeQuery("show hba_file")) {
        file.next();
        Path rules = Path.of(file.getString(1));
        Files.writeString(
            rules,
            "host all " + GUARDED_USER + " 127.0.0.1/32 scram-sha-256\n" + Files.readString(rules));
      }
      sql.execute("select pg_reload_conf()");
    }
  }
}
