package dev.stepworker.internal.engine.admin;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.move.SqliteCopy;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/**
 * Copies a SQLite database to a file. The copy gets its name only once it is whole and synced, so a
 * failed backup leaves an earlier one as it was.
 */
public final class Backup {
  private static final List<String> COMPANIONS = List.of("-wal", "-shm", "-journal");

  private final EngineContext context;

  public Backup(EngineContext context) {
    this.context = context;
  }

  public void write(Path file, boolean replace) {
    if (!context.settings().database().startsWith("/")) {
      throw new BadInputException("backup copies a SQLite file: for PostgreSQL, use pg_dump");
    }
    Path database = Path.of(context.settings().database());
    if (!context.store().exists()) {
      throw new BadInputException(
          "there is no database at " + database + ": check --home and --db");
    }
    // Reading the identity fails if the file is not a Stepworker database.
    context.store().identity();
    try {
      copy(database, check(file.toAbsolutePath(), database.toRealPath(), replace), replace);
    } catch (IOException e) {
      throw new WorkerException("cannot write the backup " + file + ": " + Texts.cause(e), e);
    }
  }

  private static Path check(Path file, Path database, boolean replace) throws IOException {
    Path folder = file.getParent();
    if (folder == null || (Files.exists(file) && !Files.isRegularFile(file))) {
      throw new BadInputException(file + " is not a regular file: name the file to write");
    }
    if (!Files.isDirectory(folder)) {
      throw new BadInputException("there is no folder " + folder + ": make it first");
    }
    Path target =
        Files.exists(file) ? file.toRealPath() : folder.toRealPath().resolve(file.getFileName());
    if ((Files.exists(target) && Files.isSameFile(target, database))
        || COMPANIONS.stream().anyMatch(end -> target.equals(Path.of(database + end)))) {
      throw new BadInputException(file + " is a file of the database itself: name another");
    }
    if (!replace && Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(file + " exists: name another file, or replace it with --force");
    }
    for (String end : COMPANIONS) {
      // SQLite would apply the old journal to the new copy.
      if (Files.exists(Path.of(target + end))) {
        throw new BadInputException(
            target
                + end
                + " shows that a program has that database open, or died with it open: name another"
                + " file");
      }
    }
    return target;
  }

  private void copy(Path database, Path target, boolean replace) throws IOException {
    Path folder = requireNonNull(target.getParent());
    Path draft = Files.createTempFile(folder, ".worker-backup-", ".partial");
    try {
      SqliteCopy.write(database, context.stateFolder(), draft);
      sync(draft);
      if (replace) {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      } else {
        Files.move(draft, target);
      }
      sync(folder);
    } finally {
      Files.deleteIfExists(draft);
      Files.deleteIfExists(Path.of(draft + "-journal"));
    }
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }
}
