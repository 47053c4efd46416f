package dev.stepworker.internal.store.sqlite;

import dev.stepworker.internal.store.lock.LongWrites;
import dev.stepworker.internal.store.sql.Sql;
import java.io.File;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.sqlite.BusyHandler;
import org.sqlite.ProgressHandler;

/**
 * How one process takes turns with others at SQLite's single write lock. A waiter gives up only on
 * a holder that shows no sign of work. That sign is the time of the write-ahead log: SQLite changes
 * it by writing, and a holder that only reads for a while changes it on purpose.
 */
final class SqliteWriteLock {
  /** How long a holder may show no sign of work. */
  static final Duration BUSY_WAIT = Duration.ofSeconds(10);

  private static final long SIGN_NANOS = 1_000_000_000;
  private static final long POLL_NANOS = 2_000_000;

  /** After a transaction that worked this long, the next lets a waiter in first. */
  private static final long LONG_TURN_NANOS = 10_000_000;

  private static final int INSTRUCTIONS_PER_LOOK = 1000;

  /** The thread whose transaction writes. Only it uses the times. */
  private volatile @Nullable Thread holder;

  private long takenAt;
  private long shownAt;
  private long freeUntil = System.nanoTime();

  void watch(Connection connection, Path database) throws SQLException {
    // Not through Files, which would open the file to set its time.
    File log = new File(database + "-wal");
    BusyHandler.setHandler(connection, new Patience(log));
    ProgressHandler.setHandler(connection, INSTRUCTIONS_PER_LOOK, new SignOfWork(log));
  }

  void begin(Sql sql, boolean writing) throws SQLException {
    if (isHeld()) {
      holder = null;
    }
    if (!writing) {
      sql.command("begin");
      return;
    }
    // SQLite keeps no queue, so batch after batch would never let another process in.
    LockSupport.parkNanos(freeUntil - System.nanoTime());
    sql.command("begin immediate");
    takenAt = System.nanoTime();
    shownAt = takenAt;
    holder = Thread.currentThread();
  }

  void commit(Sql sql) throws SQLException {
    boolean held = isHeld();
    boolean longTurn = held && System.nanoTime() - takenAt > LONG_TURN_NANOS;
    if (held) {
      holder = null;
    }
    sql.command("commit");
    if (longTurn) {
      freeUntil = System.nanoTime() + 2 * POLL_NANOS;
    }
  }

  private boolean isHeld() {
    return Thread.currentThread().equals(holder);
  }

  private final class SignOfWork extends ProgressHandler {
    private final File log;

    SignOfWork(File log) {
      this.log = log;
    }

    @Override
    protected int progress() {
      if (isHeld() && System.nanoTime() - shownAt > SIGN_NANOS) {
        shownAt = System.nanoTime();
        // If this fails, waiters go by SQLite's own writes.
        log.setLastModified(Clock.systemUTC().millis());
      }
      return 0;
    }
  }

  /** Tries far more often than SQLite's own handler, to get in between a busy tick's commits. */
  private static final class Patience extends BusyHandler {
    private final File log;
    private long lastSign;
    private long sinceSign;
    private long waited;

    Patience(File log) {
      this.log = log;
    }

    @Override
    protected int callback(int tries) {
      long start = System.nanoTime();
      LockSupport.parkNanos(tries < 20 ? POLL_NANOS / 10 : POLL_NANOS);
      long sign = log.lastModified();
      // Time in which this process was frozen says nothing about the lock.
      long passed = Math.min(System.nanoTime() - start, 1_000_000_000);
      boolean atWork = sign != lastSign && !Thread.currentThread().isInterrupted();
      lastSign = sign;
      sinceSign = (tries == 0 || atWork ? 0 : sinceSign) + passed;
      waited = (tries == 0 ? 0 : waited) + passed;
      return sinceSign < BUSY_WAIT.toNanos() && waited < LongWrites.MOST_WAIT.toNanos() ? 1 : 0;
    }
  }
}
