package dev.stepworker.internal.store.lock;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sql.SqlFailure;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Transactions that may hold their locks for long, such as an import's. Whoever needs one of those
 * locks waits for it beyond the usual limit. On PostgreSQL such a transaction is known by a lock of
 * its own, and it must be at work, since the server ends one that idles. On SQLite, {@link
 * SqliteWriteLock} does all this, and these methods do nothing.
 */
public final class LongWrites {
  /** The longest wait for a writer that is at work, so that ticks do not pile up without end. */
  public static final Duration MOST_WAIT = Duration.ofMinutes(10);

  private static final String LOCK_NOT_AVAILABLE = "55P03";
  private static final String NAME = "long write ";

  /** Ends a transaction that met a long write, so that it holds no lock while it waits. */
  private static final class InTheWay extends SQLException {
    private final Duration mostWait;

    InTheWay(String what, Duration mostWait) {
      super(what, LOCK_NOT_AVAILABLE);
      this.mostWait = mostWait;
    }
  }

  private final Sql sql;

  public LongWrites(Sql sql) {
    this.sql = sql;
  }

  /** Marks this transaction as a long write. */
  public void begin() {
    if (sql.isPostgres()) {
      sql.createUpdate("select pg_advisory_xact_lock_shared(" + PostgresSql.LOCK_KEY + ")")
          .bind("lock", NAME)
          .execute();
    }
  }

  /**
   * Takes the locks without waiting. If one is taken, a long write has it, so this throws and
   * {@link #outwait} runs the transaction again.
   */
  public void lockUnlessHeld(List<String> names) {
    if (sql.isPostgres() && !names.stream().allMatch(name -> tryLock(name + " "))) {
      throw new SqlFailure(
          new InTheWay(
              "an import or another large change of these records is under way", MOST_WAIT));
    }
  }

  /**
   * As {@link #lockUnlessHeld}, for a lock that short transactions share. If it is still held after
   * {@code mostWait}, the error says {@code what} is in the way.
   */
  public void shareUnlessHeld(String name, Duration mostWait, String what) {
    if (sql.isPostgres() && !tryLock("pg_try_advisory_xact_lock_shared", name + " ")) {
      throw new SqlFailure(new InTheWay(what, mostWait));
    }
  }

  public boolean isAnyUnderWay() {
    return sql.isPostgres() && !tryLock(NAME);
  }

  private boolean tryLock(String name) {
    return tryLock("pg_try_advisory_xact_lock", name);
  }

  private boolean tryLock(String function, String name) {
    return sql.createQuery("select " + function + "(" + PostgresSql.LOCK_KEY + ")::integer")
            .bind("lock", name)
            .map(NUMBER)
            .one()
        == 1;
  }

  /** Runs a transaction, and again for as long as a long write keeps it from a lock. */
  public static <T> T outwait(Supplier<T> transaction, BooleanSupplier anyUnderWay) {
    long start = System.nanoTime();
    for (long pauseMillis = 50; ; pauseMillis = Math.min(2 * pauseMillis, 1000)) {
      try {
        return transaction.get();
      } catch (UnavailableException e) {
        boolean worthWaiting =
            e.getCause() instanceof SQLException error
                && LOCK_NOT_AVAILABLE.equals(error.getSQLState())
                && System.nanoTime() - start
                    < (error instanceof InTheWay met ? met.mostWait : MOST_WAIT).toNanos()
                && !Thread.currentThread().isInterrupted()
                && (error instanceof InTheWay || anyUnderWay.getAsBoolean());
        if (!worthWaiting) {
          throw e;
        }
        // Meanwhile the connection is free, so a tick can renew its lease.
        LockSupport.parkNanos(pauseMillis * 1_000_000);
      }
    }
  }
}
