package dev.stepworker.internal.home.yaml;

import dev.stepworker.internal.value.Names;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What to do about a key that a YAML map cannot have. */
final class KeyAdvice {
  /** Our keys, with what other tools call them. */
  private static final Map<String, Set<String>> OTHER_NAMES =
      Map.of(
          "run", Set.of("command", "cmd", "script"),
          "if", Set.of("when", "condition"),
          "dir", Set.of("cwd", "workdir", "working-directory"),
          "env", Set.of("environment"),
          "retry", Set.of("retries"),
          "for-each", Set.of("loop"));

  /** Our keys, with those that go under them. */
  private static final Map<String, Set<String>> INNER_KEYS =
      Map.of(
          "retry", Set.of("max-attempts", "max-delay"),
          "schedule", Set.of("cron", "missed", "overlap"),
          "for-each", Set.of("glob"));

  private static final Set<String> STEP_KEYS =
      Set.of(
          "run",
          "uses",
          "for-each",
          "parallel",
          "filter",
          "collect",
          "long",
          "timeout",
          "if",
          "shell",
          "on-error",
          "rate",
          "poll",
          "exit-codes",
          "retry-items");

  private static final Set<String> WORKFLOW_KEYS =
      Set.of(
          "lock", "finally", "own-place", "concurrency", "eager", "slow-after", "ping", "notify");

  private KeyAdvice() {}

  /** What follows the unknown key in the message. {@code given} are the keys that the map has. */
  static String of(String key, Set<String> known, Set<String> given) {
    List<String> absent = known.stream().filter(name -> !given.contains(name)).toList();
    for (String name : known) {
      if (INNER_KEYS.getOrDefault(name, Set.of()).contains(key)) {
        return ": it belongs under '" + name + "'";
      } else if (absent.contains(name) && OTHER_NAMES.getOrDefault(name, Set.of()).contains(key)) {
        return " (did you mean '" + name + "'?)";
      }
    }
    if (known.contains("steps") && STEP_KEYS.contains(key)) {
      return ": it belongs in a step";
    } else if (known.contains("run") && WORKFLOW_KEYS.contains(key)) {
      return ": it belongs to the workflow, at the top of the file beside 'steps'";
    } else if (known.contains("steps") && key.equals("name")) {
      return ": a workflow is named after its file, so remove it, or make it the 'title'";
    } else if (given.contains("uses")
        && known.contains("with")
        && Names.didYouMean(key, absent).isEmpty()) {
      return ": if it is a parameter, put it under 'with'; otherwise remove it";
    }
    return Names.choices(key, known, given);
  }
}
