package dev.stepworker.internal.engine.owner;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.config.PrivateFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Locks on single bytes of a file, which the system drops when their process dies. Closing any
 * channel to the file would drop all of this process's locks, so all users here share one.
 */
public final class LockFile {
  private static final Map<Path, LockFile> OPEN = new HashMap<>();

  private final Path path;
  private final FileChannel channel;
  private final Map<Long, FileLock> held = new HashMap<>();
  private int users;

  private LockFile(Path path) throws IOException {
    this.path = path;
    channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
  }

  /** Each call needs a {@link #close}. */
  public static LockFile open(Path file) throws IOException {
    synchronized (OPEN) {
      Path path = PrivateFiles.file(file).toRealPath();
      LockFile locks = OPEN.get(path);
      if (locks == null) {
        locks = new LockFile(path);
        OPEN.put(path, locks);
      }
      locks.users++;
      return locks;
    }
  }

  /** Locks a byte that nobody else uses, and gives its position. */
  long lockAny() throws IOException {
    synchronized (OPEN) {
      while (true) {
        // The process id keeps apart workers that start in the same instant.
        long position =
            ((ThreadLocalRandom.current().nextLong() ^ (ProcessHandle.current().pid() << 32)) >>> 2)
                + 1;
        if (tryLock(position)) {
          return position;
        }
      }
    }
  }

  /** Locks this byte if it is free. The file then stays open until {@link #unlock}. */
  public boolean tryLock(long position) throws IOException {
    synchronized (OPEN) {
      FileLock lock = held.containsKey(position) ? null : channel.tryLock(position, 1, false);
      if (lock == null) {
        return false;
      }
      held.put(position, lock);
      users++;
      return true;
    }
  }

  public void unlock(long position) throws IOException {
    synchronized (OPEN) {
      requireNonNull(held.remove(position)).release();
      close();
    }
  }

  public boolean isLocked(long position) throws IOException {
    synchronized (OPEN) {
      if (held.containsKey(position)) {
        return true;
      }
      // Shared, so that two who look at once do not take each other for the owner.
      try (FileLock probe = channel.tryLock(position, 1, true)) {
        return probe == null;
      }
    }
  }

  public void close() throws IOException {
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(path);
        channel.close();
      }
    }
  }
}
