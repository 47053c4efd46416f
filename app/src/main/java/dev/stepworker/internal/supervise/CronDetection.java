package dev.stepworker.internal.supervise;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds out whether cron has started this process. */
public final class CronDetection {
  /** Set by the line of {@code cron install --stay}, since a system may hide root's processes. */
  public static final String VARIABLE = "WORKER_CRON";

  private static final Set<String> CRONS = Set.of("cron", "crond", "fcron");

  /** Cron itself, its shell, and a wrapper or two such as {@code flock}. */
  private static final int MOST_ANCESTORS = 4;

  private CronDetection() {}

  public static boolean startedThisProcess(Map<String, String> env) {
    String said = env.getOrDefault(VARIABLE, "");
    if (!said.isEmpty()) {
      return !said.equals("0");
    }
    Optional<ProcessHandle> ancestor = ProcessHandle.current().parent();
    for (int n = 0; n < MOST_ANCESTORS && ancestor.isPresent(); n++) {
      if (CRONS.contains(name(ancestor.get()).toLowerCase(Locale.ROOT))) {
        return true;
      }
      ancestor = ancestor.get().parent();
    }
    return false;
  }

  private static String name(ProcessHandle process) {
    try {
      return Files.readString(Path.of("/proc/" + process.pid() + "/comm")).strip();
    } catch (IOException e) {
      String command = process.info().command().orElse("");
      return command.substring(command.lastIndexOf('/') + 1);
    }
  }
}
