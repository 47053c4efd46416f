package dev.stepworker.internal.store.schema;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a database that has lost the state which the home stored in it. Thread-safe.
 *
 * <p>The mark is set after the tables are made, so each check reads the mark first. In the other
 * order, a first start beside this one could look like a loss.
 */
public final class LossCheck {
  private final String name;
  private final @Nullable Path sqliteFile;
  private final UsedMark mark;
  private final AtomicBoolean hasWritten = new AtomicBoolean();
  private final AtomicBoolean hasMetLoss = new AtomicBoolean();
  private volatile @Nullable Object openFileKey;

  public LossCheck(Dialect dialect, String location, Path stateFolder) {
    name = dialect.name();
    sqliteFile = dialect.isShared() ? null : Path.of(location);
    mark = new UsedMark(stateFolder, name, location);
  }

  /** Release 0.1.0 set no mark, but its ticks left their folder beside a SQLite file. */
  public boolean wasUsed() {
    return mark.isSet() || (sqliteFile != null && Files.exists(runFolder(sqliteFile)));
  }

  /** Connecting would make a missing file, and delete the journal of an empty one. */
  public void beforeConnecting() {
    checkOpenFile();
    if (sqliteFile != null && wasUsed()) {
      BasicFileAttributes found = attributes(sqliteFile);
      if (found != null && found.size() == 0) {
        throw gone("is empty");
      } else if (Files.notExists(sqliteFile)) {
        throw gone("is missing");
      }
    }
  }

  /** Call it in the transaction that would make the tables. */
  public void beforeMigrating(Sql sql) {
    if (wasUsed() && !sql.hasTable("stepworker")) {
      throw gone("has none of the worker's tables");
    }
  }

  /** Another machine, which knew nothing of the old tables, may have made new ones. */
  public void opened(String identity) {
    if (sqliteFile == null) {
      String known = mark.identity();
      if (!known.isEmpty() && !known.equals(identity)) {
        throw gone("has other tables than before", "To go on with it as it is");
      }
    } else if (openFileKey == null) {
      BasicFileAttributes found = attributes(sqliteFile);
      openFileKey = found == null ? null : found.fileKey();
    }
  }

  public void written(String identity) {
    if (!hasWritten.getAndSet(true)) {
      mark.set(identity);
    }
  }

  /** SQLite would go on writing to a file that has lost its name, where nobody could find it. */
  public void checkOpenFile() {
    Object opened = openFileKey;
    if (opened == null || sqliteFile == null) {
      return;
    }
    BasicFileAttributes found = attributes(sqliteFile);
    if (found == null ? Files.notExists(sqliteFile) : found.size() == 0) {
      // Only once, so that a process which stays up does not undo a fresh start.
      if (!hasMetLoss.getAndSet(true)) {
        mark.restore();
      }
      throw gone(found == null ? "is missing" : "is empty");
    }
    if (found != null && !opened.equals(found.fileKey())) {
      throw new WorkerException(
          "the database "
              + name
              + " was replaced by another file while this process had it open: start it again to"
              + " use that file; if nobody meant to replace it, the state is gone, so restore a"
              + " backup");
    }
  }

  private WorkerException gone(String how) {
    return gone(how, "To start afresh with no jobs");
  }

  private WorkerException gone(String how, String goingOn) {
    String restore = "load your latest pg_dump into an empty database of that name";
    String marks = quote(mark.file());
    if (sqliteFile != null) {
      restore = restoring(name);
      marks += " " + quote(runFolder(sqliteFile)) + " " + journals(name);
    }
    return new WorkerException(
        "the state is gone: the database "
            + name
            + " "
            + how
            + ", although it has been in use.\nTo restore it, "
            + restore
            + "\n"
            + goingOn
            + ", run: rm -rf "
            + marks);
  }

  /** The steps that put a backup in the place of a SQLite file. */
  public static String restoring(String file) {
    return "stop all workers and run: rm -f " + journals(file) + " && cp BACKUP " + quote(file);
  }

  private static String journals(String file) {
    return quote(file + "-wal", file + "-shm");
  }

  private static Path runFolder(Path file) {
    try {
      return Path.of(file.toRealPath() + "-run");
    } catch (IOException e) {
      return Path.of(file + "-run");
    }
  }

  private static @Nullable BasicFileAttributes attributes(Path file) {
    try {
      return Files.readAttributes(file, BasicFileAttributes.class);
    } catch (IOException e) {
      // Unless the file is missing, SQLite will say what is wrong.
      return null;
    }
  }

  private static String quote(Object... paths) {
    return Stream.of(paths)
        .map(Object::toString)
        .map(path -> path.matches("[\\w./@+-]+") ? path : "'" + path.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }
}
