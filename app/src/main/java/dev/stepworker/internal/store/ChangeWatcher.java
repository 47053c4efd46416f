package dev.stepworker.internal.store;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.ChangeSignal;
import dev.stepworker.internal.store.sql.Dialect;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/**
 * Tells, from a thread and a connection of its own, that there may be new work. It is only a hint:
 * it misses changes while it cannot connect, so its user must also look now and then.
 */
public final class ChangeWatcher implements AutoCloseable {
  private static final long RECONNECT_NANOS = 2_000_000_000;

  private final Dialect dialect;
  private final Runnable changed;
  private final Thread thread = new Thread(this::run, "stepworker-changes");
  private volatile boolean closed;

  ChangeWatcher(Dialect dialect, Runnable changed) {
    this.dialect = dialect;
    this.changed = changed;
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    while (!closed) {
      // Connecting would make a SQLite file anew that is missing.
      if (dialect.exists()) {
        watch();
      }
      if (!closed) {
        LockSupport.parkNanos(RECONNECT_NANOS);
      }
    }
  }

  private void watch() {
    try (Connection connection = dialect.connect();
        ChangeSignal signal = dialect.watch(connection)) {
      changed.run();
      while (!closed) {
        if (signal.await()) {
          changed.run();
        }
      }
    } catch (SQLException | WorkerException e) {
      // The ticks meet the same trouble, and report it.
      LoggerFactory.getLogger(ChangeWatcher.class).debug("cannot watch the database", e);
    }
  }

  /** Waits a moment for the connection to close. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    try {
      thread.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
