package dev.stepworker.internal.store;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.store.schema.LossCheck;
import dev.stepworker.internal.store.schema.Schema;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sql.SqlFailure;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.statement.StatementException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs transactions on one connection, which it opens on first use and again after an error. */
public final class ManagedConnection {
  private static final int TRIES = 5;
  private static final String UNDEFINED_TABLE = "42P01";
  private static final Duration ANSWER_WAIT = Duration.ofSeconds(30);

  final ReentrantLock lock = new ReentrantLock();
  private final Dialect dialect;
  private final Schema schema;
  private final LossCheck losses;
  private final Consumer<Sql> onOpen;
  private @Nullable CommitMarks marks;
  private @Nullable Sql sql;

  /** {@code onOpen} runs in a transaction that reads, once the schema is current. */
  public ManagedConnection(Dialect dialect, Schema schema, LossCheck losses, Consumer<Sql> onOpen) {
    this.dialect = dialect;
    this.schema = schema;
    this.losses = losses;
    this.onOpen = onOpen;
  }

  public <T> T transact(boolean writing, Function<Tx, T> work) {
    lock.lock();
    try {
      for (int tries = 1; ; tries++) {
        Sql open = open();
        try {
          return run(open, writing, writing && dialect.isShared(), work);
        } catch (SQLException | SqlFailure e) {
          if (UNDEFINED_TABLE.equals(cause(e).getSQLState())) {
            // Connecting again tells whether all the tables are gone.
            open();
          }
          // After a deadlock or a broken connection nothing was stored, so the work can run again.
          if (tries == TRIES || !dialect.isWorthRetrying(cause(e))) {
            throw e;
          }
        }
      }
    } catch (SQLException | SqlFailure e) {
      throw dialect.explain(cause(e));
    } finally {
      lock.unlock();
    }
  }

  private Sql open() throws SQLException {
    Sql open = sql;
    while (open == null) {

      losses.beforeConnecting();
      open = new Sql(dialect.connect(), dialect);
      sql = open;
      if (!run(open, false, false, this::checkSchema)) {
        migrate(open);
        open = null;
      }
    }
    return open;
  }

  private void migrate(Sql open) throws SQLException {
    try {
      dialect.prepareToMigrate(open);
      run(
          open,
          true,
          false,
          tx -> {
            losses.beforeMigrating(tx.sql());
            schema.migrate(tx.sql());
            return true;
          });
    } finally {
      close();
    }
  }

  private boolean checkSchema(Tx tx) {
    boolean current = schema.isCurrent(tx.sql());
    if (current) {
      onOpen.accept(tx.sql());
    }
    return current;
  }

  private <T> T run(Sql open, boolean writing, boolean marked, Function<Tx, T> work)
      throws SQLException {
    boolean committed = false;
    Tx tx = new Tx(open);
    try {
      losses.checkOpenFile();
      open.begin(writing);
      CommitMarks mine = marked ? marks() : null;
      if (mine != null) {
        mine.mark(open);
      }
      T result = work.apply(tx);
      if (mine != null) {
        commitMarked(open, mine);
      } else {
        dialect.commit(open);
      }
      committed = true;
      return result;
    } catch (StatementException e) {
      throw open.translate(e);
    } finally {
      // Closing rolls back, and leaves nothing of a connection in an unknown state.
      if (!committed) {
        close();
        tx.rolledBack();
      }
    }
  }

  private CommitMarks marks() {
    if (marks == null) {
      marks = new CommitMarks();
    }
    return marks;
  }

  private void commitMarked(Sql open, CommitMarks mine) throws SQLException {
    try {
      dialect.commit(open);
    } catch (SQLException e) {
      close();
      if (!dialect.isWorthRetrying(e) || !askIfCommitted(mine)) {
        throw e;
      }
    }
  }

  private boolean askIfCommitted(CommitMarks mine) {
    long start = System.nanoTime();
    while (true) {
      try {
        return run(open(), true, false, tx -> mine.lastWasCommitted(tx.sql()));
      } catch (SQLException | SqlFailure e) {
        if (System.nanoTime() - start > ANSWER_WAIT.toNanos()) {
          throw new UnavailableException(
              dialect.explain(cause(e)).getMessage()
                  + "; it went away during a commit, so that change may or may not be stored",
              e);
        }
        LockSupport.parkNanos(200_000_000);
      }
    }
  }

  public static SQLException cause(Exception error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException sqlError) {
        return sqlError;
      }
    }
    throw new IllegalStateException(error);
  }

  public void close() {
    lock.lock();
    try {
      Sql open = sql;
      sql = null;
      if (open != null) {
        open.close();
      }
    } catch (SQLException e) {
      LoggerFactory.getLogger(ManagedConnection.class).warn("closing the database failed", e);
    } finally {
      lock.unlock();
    }
  }
}
