package dev.stepworker.internal.steps;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** What Linux tells about processes, and Java does not. */
final class ProcFs {
  /** A process; {@code started} is in clock ticks since the boot. */
  record Stat(boolean alive, long session, long started) {}

  private static final String BOOT_ID = read("/proc/sys/kernel/random/boot_id").strip();

  private ProcFs() {}

  static String bootId() {
    return BOOT_ID;
  }

  static long[] all() {
    String[] names = requireNonNullElse(new File("/proc").list(), new String[0]);
    return Arrays.stream(names)
        .filter(name -> Character.isDigit(name.charAt(0)))
        .mapToLong(Long::parseLong)
        .toArray();
  }

  static Optional<Stat> stat(long pid) {
    String path = "/proc/" + pid + "/stat";
    // Most that are asked for have just ended, and a failed read costs an exception.
    if (!new File(path).exists()) {
      return Optional.empty();
    }
    String line = read(path);
    // The fields follow the program's name, which is in brackets and may itself hold spaces and
    // brackets.
    String[] fields = line.substring(line.lastIndexOf(')') + 1).strip().split(" ", 21);
    if (fields.length < 21) {
      return Optional.empty();
    }
    boolean alive = !fields[0].equals("Z") && !fields[0].equals("X");
    return Optional.of(new Stat(alive, Long.parseLong(fields[3]), Long.parseLong(fields[19])));
  }

  static String environment(long pid) {
    return read("/proc/" + pid + "/environ");
  }

  static Path workingFolder(long pid) {
    return Path.of("/proc/" + pid + "/cwd");
  }

  /** What a file descriptor leads to, such as {@code pipe:[123]}; empty if that cannot be seen. */
  static String target(long pid, int descriptor) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/" + pid + "/fd/" + descriptor)).toString();
    } catch (IOException e) {
      return "";
    }
  }

  /** Whether any file descriptor leads to this {@link #target}, or they are hidden. */
  static boolean mayHaveOpen(long pid, String target) {
    String[] descriptors = new File("/proc/" + pid + "/fd").list();
    return descriptors == null
        || Arrays.stream(descriptors)
            .anyMatch(name -> target.equals(target(pid, Integer.parseInt(name))));
  }

  /** The number given to the newest process, or -1. */
  static long lastPid() {
    String text = read("/proc/sys/kernel/ns_last_pid").strip();
    return text.isEmpty() ? -1 : Long.parseLong(text);
  }

  /** Empty if the process is gone or hidden. */
  private static String read(String path) {
    // Plain, large reads: a kernel setting must be read in one go, and the library's helpers ask
    // for a size or a position, which these files may refuse.
    try (InputStream in = new FileInputStream(path)) {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      byte[] buffer = new byte[4096];
      for (int count; (count = in.read(buffer)) >= 0; ) {
        all.write(buffer, 0, count);
      }
      return all.toString(UTF_8);
    } catch (IOException e) {
      return "";
    }
  }
}
