package dev.stepworker.internal.store;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Settings;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The worker's database: one connection that writes and one that reads, each opened on first use.
 * Thread-safe. A transaction must not start another.
 */
public final class Store implements AutoCloseable {
  private final Dialect dialect;
  private final Session writer = new Session();
  private final Session reader = new Session();
  private volatile @Nullable String identity;

  public Store(Settings settings, Path stateFolder) {
    if (!settings.database().startsWith("/")) {
      throw new BadInputException("the database must be the path of a SQLite file");
    }
    dialect =
        new Sqlite(
            Path.of(settings.database()), stateFolder.resolve("cache"), settings.networkDisk());
  }

  /** Runs {@code work} in a transaction that is durable when this returns. */
  public <T> T write(Function<Tx, T> work) {
    return writer.transact(true, work);
  }

  /** As {@link #write}, for work that has no result. */
  public void change(Consumer<Tx> work) {
    write(
        tx -> {
          work.accept(tx);
          return true;
        });
  }

  /** Runs {@code work} on one snapshot, without waiting for writers. */
  public <T> T read(Function<Tx, T> work) {
    // A process that never reads while it writes gets by with one connection.
    if (!writer.lock.isHeldByCurrentThread() && writer.lock.tryLock()) {
      try {
        return writer.transact(false, work);
      } finally {
        writer.lock.unlock();
      }
    }
    return reader.transact(false, work);
  }

  /** False if the first use would make the database. */
  public boolean exists() {
    return dialect.exists();
  }

  /** A short random text that tells this database from others. */
  public String identity() {
    String known = identity;
    return known != null ? known : read(tx -> Schema.identity(tx.sql()));
  }

  @Override
  public void close() {
    reader.close();
    writer.close();
  }

  private final class Session {
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable Sql sql;

    <T> T transact(boolean writing, Function<Tx, T> work) {
      lock.lock();
      try {
        return run(open(), writing, work);
      } catch (SQLException | JdbiException e) {
        throw explain(e);
      } finally {
        lock.unlock();
      }
    }

    private Sql open() throws SQLException {
      Sql open = sql;
      if (open == null) {
        open = new Sql(dialect.connect(), dialect);
        sql = open;
        if (!run(open, false, tx -> Schema.isCurrent(tx.sql(), dialect))) {
          run(
              open,
              true,
              tx -> {
                Schema.migrate(tx.sql(), dialect);
                return true;
              });
        }
        identity = run(open, false, tx -> Schema.identity(tx.sql()));
      }
      return open;
    }

    private <T> T run(Sql open, boolean writing, Function<Tx, T> work) throws SQLException {
      boolean committed = false;
      Tx tx = new Tx(open);
      try {
        open.begin(writing);
        T result = work.apply(tx);
        dialect.commit(open);
        committed = true;
        return result;
      } finally {
        // Closing rolls back, and leaves nothing of a connection in an unknown state.
        if (!committed) {
          close();
          tx.rolledBack();
        }
      }
    }

    private RuntimeException explain(Exception error) {
      for (Throwable cause = error; cause != null; cause = cause.getCause()) {
        if (cause instanceof SQLException sqlError) {
          return dialect.explain(sqlError);
        }
      }
      return new IllegalStateException(error);
    }

    void close() {
      lock.lock();
      try {
        Sql open = sql;
        sql = null;
        if (open != null) {
          open.close();
        }
      } catch (SQLException e) {
        LoggerFactory.getLogger(Store.class).warn("closing the database failed", e);
      } finally {
        lock.unlock();
      }
    }
  }
}
