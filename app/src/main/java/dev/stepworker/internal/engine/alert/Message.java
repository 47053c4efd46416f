package dev.stepworker.internal.engine.alert;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a person is told. No part holds a secret.
 *
 * @param subject holds only names and numbers, and never a job's own text
 * @param details lines that may hold any text, such as the error
 * @param log the end of the job's log; may be empty
 * @param commands each command that helps, by what it is for
 */
record Message(
    String subject,
    List<String> details,
    String log,
    Map<String, String> commands,
    @Nullable String link) {
  /** For a mail or a script. */
  String text() {
    List<String> parts = new ArrayList<>(List.of(subject, String.join("\n", details)));
    if (!log.isEmpty()) {
      parts.add("The end of its log:\n" + log.indent(2).stripTrailing());
    }
    List<String> actions = new ArrayList<>();
    commands.forEach((purpose, command) -> actions.add(purpose + ": " + command));
    if (link != null) {
      actions.add(link);
    }
    parts.add(String.join("\n", actions));
    return String.join("\n\n", parts).strip() + "\n";
  }
}
