package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.Worker;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.IdlePeriod;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.TickResult;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The note with which the launcher ends idle ticks without a JVM. It says until when nothing is
 * due, and how the files stood on which that rests. Every file is stamped before it is read, so a
 * change is either seen by this process or shows in the stamps.
 */
final class IdleNote {
  /** The launcher sets it for a plain tick, to what else must stay the same, such as its build. */
  static final String KEY_VARIABLE = "WORKER_IDLE_KEY";

  /** The folders in a home that hold definitions. */
  static final List<String> FOLDERS =
      List.of("workflows", "events", "rules", "types", "records", "plugins");

  private static final String UNSENT = "state/unsent-notices";

  /** The home itself is here for the files that are added to it. */
  private static final List<String> FILES =
      List.of(
          "",
          "worker.yaml",
          "secrets.env",
          UNSENT,
          "state/told-outage",
          "state/told-failure",
          "/etc/localtime",
          "/etc/timezone");

  private final Path home;
  private final String key;
  private final FileStamps homeStamps;

  private IdleNote(Path home, String key, FileStamps homeStamps) {
    this.home = home;
    this.key = key;
    this.homeStamps = homeStamps;
  }

  /** Call it before anything in the home is read. Empty if this tick can leave no note. */
  static Optional<IdleNote> begin(Path home, @Nullable String key) {
    if (key == null) {
      return Optional.empty();
    }
    try {
      List<Path> files = homeFiles(home);
      FileStamps stamps = new FileStamps(files);
      // A file that came between the listing and its folder's stamp would not be watched.
      boolean usable =
          stamps.areSettled()
              && files.equals(homeFiles(home))
              && home.resolve(UNSENT).toFile().length() == 0;
      return usable ? Optional.of(new IdleNote(home, key, stamps)) : Optional.empty();
    } catch (IOException | DirectoryIteratorException e) {
      // The tick itself reports a home that cannot be read.
      return Optional.empty();
    }
  }

  private static List<Path> homeFiles(Path home) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String name : FILES) {
      files.add(home.resolve(name));
    }
    for (String name : FOLDERS) {
      Path folder = home.resolve(name);
      files.add(folder);
      if (Files.isDirectory(folder)) {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
          for (Path entry : entries) {
            files.add(entry);
          }
        }
      }
    }
    return files;
  }

  /**
   * Writes the note if there is an idle period. It may close the worker, since only that moves the
   * tick's writes into the database's file.
   *
   * @param again opens another worker like the one that has ticked
   */
  void leave(TickResult result, Worker ticked, Supplier<Worker> again) {
    if (result.turns() > 0) {
      // A tick that had work is spared the time that this takes.
      return;
    }
    try {
      IdlePeriod expected = WorkerAccess.idlePeriod(ticked).orElse(null);
      if (expected == null) {
        return;
      }
      PrivateFiles.file(expected.tickRecord());
      ticked.close();
      FileStamps database = new FileStamps(expected.databaseFiles());
      // With a write-ahead log, another process has the database open. The stamps come first, or
      // they could include a commit that is written but cannot be read until it is synced.
      if (Files.exists(expected.databaseFiles().get(0))) {
        return;
      }
      new Poller().sleep(FileStamps.GRAIN);
      if (database.areSettled() && isStill(expected, again)) {
        PrivateFiles.replace(home.resolve("state/idle"), text(expected, database).getBytes(UTF_8));
      }
    } catch (IOException | WorkerException e) {
      // The tick has done its work, and the next one runs in full.
      LoggerFactory.getLogger(IdleNote.class).warn("cannot leave a note for idle ticks", e);
    }
  }

  /** Another process may have written between the first look and the stamps. */
  private static boolean isStill(IdlePeriod expected, Supplier<Worker> again) {
    try (Worker worker = again.get()) {
      return WorkerAccess.idlePeriod(worker).equals(Optional.of(expected));
    }
  }

  /** Shell text, since a shell reads that many times as fast as lines of data. */
  private String text(IdlePeriod period, FileStamps database) {
    List<String> lines = new ArrayList<>(database.lines());
    lines.addAll(homeStamps.lines());
    List<Path> files = new ArrayList<>(database.files());
    files.addAll(homeStamps.files());
    StringBuilder text = new StringBuilder();
    text.append("noted_key=").append(quote(key));
    text.append("\nfull_tick=").append(period.from().toEpochMilli());
    text.append("\nidle_until=").append(period.until().getEpochSecond());
    text.append("\ntick_record=").append(quote(period.tickRecord().toString()));
    text.append("\nstamps=").append(quote(String.join("\n", lines)));
    text.append("\nset --");
    for (Path file : files) {
      text.append(' ').append(quote(file.toString()));
    }
    return text.append('\n').toString();
  }

  private static String quote(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
