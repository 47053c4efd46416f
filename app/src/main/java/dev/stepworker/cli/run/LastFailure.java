package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Remembers why the last tick could not work, so that cron does not mail the same problem every
 * minute.
 */
final class LastFailure {
  private final Path file;

  LastFailure(Path home) {
    file = home.resolve("state/told-failure");
  }

  /** Notes the problem, and gives whether it differs from the last one. */
  boolean isNew(String problem) {
    byte[] text = problem.getBytes(UTF_8);
    try {
      if (Files.exists(file) && Arrays.equals(Files.readAllBytes(file), text)) {
        return false;
      }
      PrivateFiles.replace(file, text);
      return true;
    } catch (IOException e) {
      // Reporting the problem twice is better than not reporting it.
      return true;
    }
  }

  void clear() {
    file.toFile().delete();
  }
}
