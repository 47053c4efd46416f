package dev.stepworker.internal.steps;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the command line for a script, so that the first failure in it ends it. */
public final class Shells {
  private static final String SH = "/bin/sh";
  private static final Map<String, Optional<String>> FOUND = new ConcurrentHashMap<>();

  private Shells() {}

  /**
   * Returns a command that waits for a line on standard input, and then runs the script's file. If
   * no line comes, the script never runs.
   */
  static List<String> commandAwaitingStart(@Nullable String shell, String script) {
    // The default shell does the waiting itself, which saves starting a second shell for each call.
    // It then sources the script, which differs from running it only if the script uses `return`.
    return (shell == null && !script.contains("return") && find("bash").isPresent()
            ? Stream.concat(
                command(null).stream(),
                Stream.of("-c", "read -r _ || exit; exec </dev/null; . \"$0\""))
            : Stream.concat(
                Stream.of(SH, "-c", "read -r _ && exec \"$@\" </dev/null", "worker"),
                command(shell).stream()))
        .toList();
  }

  /** A shell named without flags gets the strict ones; any other command is taken as it is. */
  static List<String> command(@Nullable String shell) {
    List<String> words =
        List.of(
            shell == null
                ? new String[] {find("bash").orElse(SH)}
                : shell.strip().split("\\s+", -1));
    String program = words.get(0);
    return words.size() > 1
        ? words
        : switch (program.substring(program.lastIndexOf('/') + 1)) {
          case "bash", "zsh", "ksh" -> List.of(program, "-euo", "pipefail");
          case "sh", "dash", "ash" ->
              List.of(
                  program,
                  "-euc",
                  "if (set -o pipefail) 2>/dev/null; then set -o pipefail; fi; . \"$0\"");
          default -> words;
        };
  }

  /** Whether the default shell can fail a script for a failure inside a pipe. */
  public static boolean hasPipefail() {
    return find("bash").isPresent() || hasPipefail(SH);
  }

  static boolean hasPipefail(String shell) {
    try {
      Process probe =
          new ProcessBuilder(shell, "-c", "set -o pipefail")
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      return probe.onExit().join().exitValue() == 0;
    } catch (IOException e) {
      return false;
    }
  }

  static Optional<String> find(String program) {
    return FOUND.computeIfAbsent(
        program,
        name ->
            Stream.of((Script.STANDARD_PATH + ":" + System.getenv("PATH")).split(":", -1))
                .map(folder -> folder + "/" + name)
                .filter(path -> path.startsWith("/") && new File(path).canExecute())
                .findFirst());
  }
}
