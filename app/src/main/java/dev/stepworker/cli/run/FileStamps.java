package dev.stepworker.cli.run;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * How some files stood at one moment, as the launcher's {@code stat} prints it. Each file that
 * exists has a line with its inode, its size and its ctime, which no program can set back.
 */
final class FileStamps {
  /** Two changes this close together may get the same ctime. */
  static final Duration GRAIN = Duration.ofMillis(20);

  /** The same where the file system keeps whole seconds. */
  private static final Duration COARSE_GRAIN = Duration.ofSeconds(3);

  private final List<Path> files;
  private final List<String> lines = new ArrayList<>();
  private final List<Instant> changes = new ArrayList<>();

  FileStamps(List<Path> files) throws IOException {
    this.files = List.copyOf(files);
    for (Path file : files) {
      if (Files.exists(file)) {
        Map<String, Object> found = Files.readAttributes(file, "unix:ino,size,ctime");
        Instant changed = ((FileTime) requireNonNull(found.get("ctime"))).toInstant();
        String inode = Long.toUnsignedString((Long) requireNonNull(found.get("ino")));
        changes.add(changed);
        lines.add(inode + " " + found.get("size") + " " + text(changed));
      }
    }
  }

  /** As in {@code 2027-03-01 10:00:00.250000000 +0000}. */
  private static String text(Instant time) {
    String seconds = time.truncatedTo(ChronoUnit.SECONDS).toString().replace('T', ' ');
    String nanos =
        Long.toString(1_000_000_000L + time.get(ChronoField.NANO_OF_SECOND)).substring(1);
    return seconds.replace("Z", ".") + nanos + " +0000";
  }

  /** Whether any change from now on will show. File times go by the system's clock. */
  boolean areSettled() {
    Instant now = Clock.systemUTC().instant();
    for (Instant changed : changes) {
      Duration grain = changed.get(ChronoField.NANO_OF_SECOND) == 0 ? COARSE_GRAIN : GRAIN;
      if (Duration.between(changed, now).abs().compareTo(grain) < 0) {
        return false;
      }
    }
    return true;
  }

  List<Path> files() {
    return files;
  }

  List<String> lines() {
    return lines;
  }
}
