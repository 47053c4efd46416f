package dev.stepworker.internal.store.sqlite;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.sql.ChangeSignal;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * SQLite tells nobody of a commit, but it can be asked whether there was one. Asking often would
 * use too much of an idle machine, so this asks often only after a file beside the database has
 * changed.
 */
final class DataVersion implements ChangeSignal {
  private static final long POLL_MILLIS = 200;

  /** A commit shows only after its write has been synced. */
  private static final int LOOKS_AFTER_A_WRITE = 50;

  private static final long LOOK_NANOS = 1_000_000;

  /** A busy worker's own commits must not wake it hundreds of times a second. */
  private static final long LEAST_GAP_NANOS = 20_000_000;

  private final PreparedStatement query;
  private final @Nullable WatchService writes;
  private long seen;
  private long quietUntil = System.nanoTime();

  DataVersion(Connection connection, Path database) throws SQLException {
    query = connection.prepareStatement("pragma data_version");
    seen = read();
    writes = watchFolderOf(database);
  }

  /** Null if the system cannot, as when its limit on watches is used up. */
  private static @Nullable WatchService watchFolderOf(Path database) {
    WatchService service = null;
    try {
      service = database.getFileSystem().newWatchService();
      requireNonNull(database.toRealPath().getParent())
          .register(service, StandardWatchEventKinds.ENTRY_MODIFY);
      return service;
    } catch (IOException e) {
      close(service);
      return null;
    }
  }

  @Override
  public boolean await() throws SQLException {
    LockSupport.parkNanos(quietUntil - System.nanoTime());
    long before = seen;
    int looks = awaitWrite() ? LOOKS_AFTER_A_WRITE : 1;
    seen = read();
    for (int look = 1; look < looks && seen == before; look++) {
      LockSupport.parkNanos(LOOK_NANOS);
      seen = read();
    }
    if (seen != before) {
      quietUntil = System.nanoTime() + LEAST_GAP_NANOS;
    }
    return seen != before;
  }

  private boolean awaitWrite() {
    try {
      if (writes == null) {
        Thread.sleep(POLL_MILLIS);
        return false;
      }
      WatchKey key = writes.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
      if (key == null) {
        return false;
      }
      key.pollEvents();
      key.reset();
      return true;
    } catch (InterruptedException e) {
      // The thread belongs to the watcher, which ends it by other means.
      return false;
    }
  }

  private long read() throws SQLException {
    try (ResultSet row = query.executeQuery()) {
      row.next();
      return row.getLong(1);
    }
  }

  @Override
  public void close() {
    close(writes);
  }

  private static void close(@Nullable WatchService service) {
    try {
      if (service != null) {
        service.close();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(DataVersion.class).warn("cannot stop watching the database", e);
    }
  }
}
