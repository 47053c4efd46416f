package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One of the home's {@code databases}, for one thread at a time. It connects when first used and
 * after an error, and holds no transaction between calls.
 */
public final class UserDatabase implements AutoCloseable {
  @FunctionalInterface
  interface Work<T> {
    T run(UserSession session) throws SQLException;
  }

  private static final Duration TRUSTED_IDLE = Duration.ofSeconds(1);
  private static final int PING_SECONDS = 5;

  /** How many rows a loop asks for next. It grows while rows turn out to be small. */
  int pageRows = 32;

  private final String name;
  private final Vendor vendor;
  private @Nullable Connection connection;
  private long lastUsed;

  private UserDatabase(String name, Vendor vendor) {
    this.name = name;
    this.vendor = vendor;
  }

  /**
   * Connects to nothing yet.
   *
   * @param location an absolute SQLite path, or a URL
   * @param env for PostgreSQL's variables
   * @param cache a folder for SQLite's native library
   * @param plugins asked for only if the database needs a driver from there
   */
  public static UserDatabase at(
      String name,
      String location,
      Map<String, String> env,
      Path cache,
      Supplier<ClassLoader> plugins) {
    if (PostgresUrl.matches(location)) {
      return new UserDatabase(name, new PostgresVendor(PostgresUrl.parse(location, env)));
    }
    return new UserDatabase(
        name,
        location.startsWith("jdbc:")
            ? new JdbcVendor(location, plugins.get())
            : new SqliteVendor(Path.of(location), cache));
  }

  /**
   * Runs the text's statements, and commits them together.
   *
   * @return the rows of the last statement that gives rows, else the number of changed rows
   */
  public Object execute(String sql, Map<String, @Nullable Object> params)
      throws InterruptedException {
    TransactionPlan plan = TransactionPlan.of(StatementSplitter.split(sql, syntax()), syntax());
    return use(new SqlExecution(plan, params)::run);
  }

  SqlSyntax syntax() {
    return vendor.syntax();
  }

  /** Reads in a transaction, without which PostgreSQL's driver would fetch all rows at once. */
  <T> T read(Work<T> work) throws InterruptedException {
    return use(
        session -> {
          vendor.begin(session.connection(), false);
          T result = work.run(session);
          vendor.commit(session.connection());
          return result;
        });
  }

  private <T> T use(Work<T> work) throws InterruptedException {
    boolean sound = false;
    try (UserSession session = new UserSession(vendor, connection())) {
      T result = work.run(session);
      sound = !session.wasCancelled();
      return result;
    } catch (WorkerException e) {
      throw e;
    } catch (SQLException | RuntimeException e) {
      if (Thread.interrupted()) {
        throw new InterruptedException(
            "the statement on database " + Texts.quote(name) + " was cancelled");
      }
      throw explain(e);
    } finally {
      lastUsed = System.nanoTime();
      if (!sound) {
        close();
      }
    }
  }

  private Connection connection() throws SQLException {
    // Servers and firewalls drop connections that idle while a slow body runs.
    if (connection != null
        && System.nanoTime() - lastUsed > TRUSTED_IDLE.toNanos()
        && !connection.isValid(PING_SECONDS)) {
      close();
    }
    if (connection == null) {
      connection = vendor.connect();
    }
    return connection;
  }

  /** Without the cause, whose text may hold a password. */
  private WorkerException explain(Exception error) {
    String said =
        error instanceof SQLException ? String.valueOf(error.getMessage()) : error.toString();
    for (String text : vendor.confidential()) {
      said = said.replace(text, "***");
    }
    String database = "database " + Texts.quote(name);
    String line =
        Texts.line(
            said.replaceAll("\\s*\\n\\s*Position: \\d+", "").replaceAll("\\s*\\n\\s*", "; "), 2000);
    if (connection == null) {
      return new WorkerException("cannot connect to " + database + ": " + line);
    }
    return error instanceof SQLException sql && vendor.isMistake(sql)
        ? new BadInputException(database + " refuses the SQL: " + line)
        : new WorkerException(database + " reports: " + line);
  }

  /** Drops what is not committed. */
  @Override
  public void close() {
    try (Connection open = connection) {
      // Some drivers commit on closing.
      if (open != null && !open.getAutoCommit()) {
        open.rollback();
      }
    } catch (SQLException e) {
      // The connection is broken, so the server rolls back by itself.
    } finally {
      connection = null;
    }
  }
}
