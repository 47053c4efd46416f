package dev.stepworker.internal.supervise;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.owner.LockFile;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.home.settings.SettingsDraft;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Being the one staying process of a home on this machine. The holder locks a byte of {@code
 * state/staying.lock}, which the system frees when it dies, and keeps a {@link StayingNote} in
 * {@code state/staying-HOST}, whose date is that of its last tick. Thread-safe.
 */
public final class StayingRole {
  private static final String NOTE = "staying-";
  private static final Duration FROZEN_AFTER = Duration.ofMinutes(3);
  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);
  private static final int ATTEMPTS = 3;
  private static final Duration BETWEEN_ATTEMPTS = Duration.ofMillis(20);

  private final Clock clock = Clock.systemUTC();
  private final Path state;
  private final Path lockPath;
  private final Path notePath;
  private final long position;
  private @Nullable LockFile held;
  private @Nullable StayingNote own;

  public StayingRole(Path home) {
    String host = SettingsDraft.hostName();
    state = home.resolve("state");
    lockPath = state.resolve("staying.lock");
    notePath = state.resolve(NOTE + host);
    // Machines that share a home each have their own byte.
    position = Integer.toUnsignedLong(host.hashCode());
  }

  /** Takes the role unless another process has it, and gives whether this one has it now. */
  public synchronized boolean take(StayingNote note) {
    try {
      // Whoever only looks at the lock holds it for an instant, so one refusal proves nothing.
      for (int attempt = 0; held == null && attempt < ATTEMPTS; attempt++) {
        LockSupport.parkNanos(attempt == 0 ? 0 : BETWEEN_ATTEMPTS.toNanos());
        LockFile locks = LockFile.open(lockPath);
        try {
          if (locks.tryLock(position)) {
            held = locks;
            own = note;
            note.write(notePath);
            removeAbandonedNotes();
          }
        } finally {
          locks.close();
        }
      }
      return held != null;
    } catch (IOException e) {
      release();
      throw OwnerRegistry.failure(e);
    }
  }

  /**
   * Frees the role for a successor. The note stays until one comes, so that this process can still
   * be dismissed.
   */
  public synchronized void offer() {
    if (held == null || wasTakenAway()) {
      return;
    }
    try {
      own = requireNonNull(own).offered();
      own.write(notePath);
    } catch (IOException e) {
      throw OwnerRegistry.failure(e);
    } finally {
      unlock();
    }
  }

  /** Gives the role up, if this process has it. */
  public synchronized void release() {
    // Without the lock, the note may become a successor's at any moment.
    if (held != null && !wasTakenAway()) {
      notePath.toFile().delete();
    }
    own = null;
    unlock();
  }

  private void unlock() {
    if (held == null) {
      return;
    }
    try {
      held.unlock(position);
    } catch (IOException e) {
      LoggerFactory.getLogger(StayingRole.class).warn("cannot unlock {}", lockPath, e);
    }
    held = null;
  }

  /** Shows other processes that the holder is not frozen. */
  public synchronized void noteTick() {
    try {
      if (held != null) {
        Files.setLastModifiedTime(notePath, FileTime.from(clock.instant()));
      }
    } catch (IOException e) {
      // At worst, other processes run ordinary ticks beside this one.
      LoggerFactory.getLogger(StayingRole.class).warn("cannot date {}", notePath, e);
    }
  }

  /** Whether this process has or offers the role, and someone has removed or replaced its note. */
  public synchronized boolean wasTakenAway() {
    return own != null
        && (Files.notExists(notePath)
            || StayingNote.read(notePath).filter(note -> !note.equals(own)).isPresent());
  }

  /** The process that has the role. Asking creates no file. */
  public synchronized Optional<StayingNote> holder() {
    return StayingNote.read(notePath).filter(note -> isLocked());
  }

  public synchronized boolean isHeldByAnother() {
    return held == null && isLocked();
  }

  /** Whether the holder does the work that this process was asked for, and has ticked lately. */
  public boolean isCoveredFor(StayingNote wanted) {
    try {
      return holder().filter(note -> note.scope().equals(wanted.scope())).isPresent()
          && age(notePath).abs().compareTo(FROZEN_AFTER) < 0;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Asks the process that has or offers the role to finish its calls and exit if cron started it,
   * and gives its note then.
   */
  public Optional<StayingNote> dismissIfUnderCron() {
    Optional<StayingNote> staying =
        StayingNote.read(notePath)
            .filter(note -> note.underCron() && (note.awaitsSuccessor() || isLocked()));
    return staying.isPresent() && notePath.toFile().delete() ? staying : Optional.empty();
  }

  private boolean isLocked() {
    try {
      if (!Files.exists(lockPath)) {
        return false;
      }
      LockFile locks = LockFile.open(lockPath);
      try {
        return locks.isLocked(position);
      } finally {
        locks.close();
      }
    } catch (IOException e) {
      return false;
    }
  }

  /** A home that outlasts its containers would keep a note for each that was killed. */
  private void removeAbandonedNotes() throws IOException {
    try (DirectoryStream<Path> notes = Files.newDirectoryStream(state, NOTE + "*")) {
      for (Path note : notes) {
        if (!note.equals(notePath) && age(note).compareTo(ABANDONED_AFTER) > 0) {
          Files.delete(note);
        }
      }
    } catch (NoSuchFileException e) {
      // Another machine has just removed it, and the next holder looks at the rest.
    }
  }

  private Duration age(Path file) throws IOException {
    return Duration.between(Files.getLastModifiedTime(file).toInstant(), clock.instant());
  }
}
