package dev.stepworker.internal.steps;

import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the command line for a script, so that the first failure in it ends it. */
public final class Shells {
  private static final Map<String, Optional<String>> FOUND = new ConcurrentHashMap<>();

  private Shells() {}

  /** A shell named without flags gets the strict ones; any other command is taken as it is. */
  static List<String> command(@Nullable String shell) {
    List<String> words =
        List.of(
            shell == null
                ? new String[] {find("bash").orElse("/bin/sh")}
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
