package dev.stepworker.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.Worker;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.model.JobFilter;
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

  /** Whether this run reaches its databases through PgBouncer. */
  private static final boolean IS_POOLED = Boolean.getBoolean("test.pooled");

  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static EmbeddedPostgres server;
  private static TestPgBouncer pooler;
  private static String template;

  private TestPostgres() {}

  /** The {@code postgres://} URL of a new, empty database, for a superuser without a password. */
  public static String freshDatabase() {
    return pooledIfChosen(directDatabase(""));
  }

  /** As {@link #freshDatabase}, with the worker's tables. Copying is quicker than migrating. */
  public static String migratedDatabase() {
    return pooledIfChosen(directMigratedDatabase());
  }

  /** As {@link #migratedDatabase}, and never pooled. */
  static String directMigratedDatabase() {
    return directDatabase("template " + template());
  }

  private static String pooledIfChosen(String url) {
    return IS_POOLED ? pooler.before(url) : url;
  }

  private static synchronized String template() {
    if (template == null) {
      String url = directDatabase("");
      try {
        Path home = Files.createTempDirectory("template");
        try (Worker worker = Worker.builder(home).database(url).open()) {
          worker.status(JobFilter.all(), 0);
        }
        PrivateFiles.delete(home);
      } catch (IOException e) {
        throw new AssertionError(e);
      }
      template = databaseName(url);
    }
    return template;
  }

  private static String databaseName(String url) {
    return url.substring(url.lastIndexOf('/') + 1);
  }

  /** As {@link #freshDatabase}, with options of {@code create database}, and never pooled. */
  public static String directDatabase(String options) {
    String name = "test" + DATABASES.incrementAndGet();
    try (Connection connection = server().getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("create database " + name + " " + options);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
    return "postgres://postgres@127.0.0.1:" + server().getPort() + "/" + name;
  }

  /** Hundreds of them would take gigabytes, and long to delete at the end. */
  public static void drop(String url) throws SQLException {
    try (Connection connection = server().getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("drop database if exists " + databaseName(url) + " with (force)");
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

  /** Runs statements on a connection of their own, and gives the first value, if there is one. */
  public static String ask(String url, String statements) throws SQLException {
    return ask(url, Map.of(), statements);
  }

  /** As the other, with these variables as the whole environment. */
  public static String ask(String url, Map<String, String> env, String statements)
      throws SQLException {
    try (Connection connection = PostgresUrl.parse(url, env).connect(Map.of());
        Statement sql = connection.createStatement()) {
      return sql.execute(statements) && sql.getResultSet().next()
          ? sql.getResultSet().getString(1)
          : "";
    }
  }

  private static synchronized EmbeddedPostgres server() {
    if (server == null) {
      try {
        server = builder().start();
        addGuardedUser();
        if (IS_POOLED) {
          pooler = new TestPgBouncer(server.getPort(), 20);
          Runtime.getRuntime().addShutdownHook(new Thread(pooler::close));
        }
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
