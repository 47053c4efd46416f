package dev.stepworker.internal.supervise;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.home.load.FolderSnapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The line in which a staying process describes itself, as {@code 4711 plain cron}. The launcher
 * reads it too.
 *
 * @param scope stands for the process's database option and filters, or is {@code offered} while
 *     the process waits for a successor
 */
public record StayingNote(long pid, String scope, boolean underCron) {
  private static final String OFFERED = "offered";

  /** The note of this process. {@code options} are those that choose its database and its jobs. */
  public static StayingNote ofThisProcess(List<String> options, boolean underCron) {
    // A digest, since a database's URL may hold a password.
    String scope = options.isEmpty() ? "plain" : FolderSnapshot.digest(String.join("\n", options));
    return new StayingNote(ProcessHandle.current().pid(), scope, underCron);
  }

  StayingNote offered() {
    return new StayingNote(pid, OFFERED, underCron);
  }

  boolean awaitsSuccessor() {
    return scope.equals(OFFERED) && ProcessHandle.of(pid).isPresent();
  }

  static Optional<StayingNote> read(Path file) {
    try {
      String[] words = Files.readString(file).strip().split(" ", -1);
      return words.length < 3
          ? Optional.empty()
          : Optional.of(
              new StayingNote(Long.parseLong(words[0]), words[1], words[2].equals("cron")));
    } catch (IOException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  void write(Path file) throws IOException {
    String line = pid + " " + scope + (underCron ? " cron\n" : " other\n");
    PrivateFiles.replace(file, line.getBytes(UTF_8));
  }
}
