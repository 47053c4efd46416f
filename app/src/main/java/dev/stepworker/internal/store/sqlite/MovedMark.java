package dev.stepworker.internal.store.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file beside a SQLite database whose state has moved. While it is there, nobody may use it. */
public final class MovedMark {
  private final Path database;
  private final Path file;

  public MovedMark(Path database) throws IOException {
    this.database = database;
    file = Path.of(database.toRealPath() + "-moved");
  }

  /** Call it inside a transaction: the mark is set under the write lock, so no write slips by. */
  void refuseIfSet() {
    if (Files.exists(file)) {
      throw new BadInputException(
          "the state of "
              + database
              + " has moved to "
              + target()
              + ": set 'database' in worker.yaml, or --db or WORKER_DB, to that. To undo the move,"
              + " stop all ticks on that database and delete "
              + file
              + "; what happened there since is then forgotten");
    }
  }

  private String target() {
    try {
      return Texts.line(Files.readString(file).strip(), 500);
    } catch (IOException e) {
      return "another database";
    }
  }

  /** Durable when this returns. */
  public void set(String target) throws IOException {
    PrivateFiles.replace(file, (target + "\n").getBytes(UTF_8));
    for (Path path : List.of(file, requireNonNull(file.getParent()))) {
      try (FileChannel channel = FileChannel.open(path)) {
        channel.force(true);
      }
    }
  }

  public Path file() {
    return file;
  }
}
