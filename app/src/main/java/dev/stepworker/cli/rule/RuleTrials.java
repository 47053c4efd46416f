package dev.stepworker.cli.rule;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.ConditionValue;
import dev.stepworker.model.RuleTrial;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What {@code rules test} shows. */
final class RuleTrials {
  private RuleTrials() {}

  /** Gives the exit code. */
  static int show(CommandSession session, boolean json, String event, List<RuleTrial> trials) {
    if (json) {
      session.out().json(trials.stream().map(RuleJson::of).toList());
    } else if (trials.isEmpty()) {
      session.out().line("No rule listens to " + event + ".");
    } else {
      trials.forEach(trial -> session.out().lines(lines(session, trial)));
      session.out().line(session.screen().paint(Style.DIM, "Nothing was stored or run."));
    }
    return trials.stream().allMatch(trial -> trial.error() == null) ? ExitCode.OK : ExitCode.FAILED;
  }

  private static List<String> lines(CommandSession session, RuleTrial trial) {
    Screen screen = session.screen();
    List<String> lines = new ArrayList<>();
    lines.add(
        screen.paint(Style.BOLD, TerminalText.safe(trial.rule()))
            + (trial.enabled() ? ": " : " (off): ")
            + screen.paint(
                EventsCommand.style(trial.verdict()), EventsCommand.words(trial.verdict())));
    // A list of conditions is an 'all', which the verdict has already summed up.
    List<ConditionValue> parts = trial.conditions();
    int skip = !parts.isEmpty() && parts.get(0).text().equals("all") ? 1 : 0;
    for (ConditionValue part : parts.subList(skip, parts.size())) {
      String value =
          part.error() != null ? "threw" : part.value() == null ? "-" : part.value().toString();
      Style style =
          part.error() != null
              ? Style.RED
              : Boolean.TRUE.equals(part.value()) ? Style.GREEN : Style.DIM;
      lines.add(
          "  "
              + screen.paint(style, value)
              + " ".repeat(7 - value.length() + 2 * (part.depth() - skip))
              + TerminalText.safe(part.text()));
    }
    String error = trial.error();
    if (error != null) {
      lines.add("  " + screen.paint(Style.RED, TerminalText.safe(error)));
    } else if (trial.steps().isEmpty()) {
      lines.add("  Nothing would run.");
    } else {
      Instant start = trial.notBefore();
      lines.add(
          "  Would run '"
              + (trial.verdict().equals("matched") ? "then" : "else")
              + "'"
              + (start == null ? "" : " at " + JobFormatter.time(session.worker(), start))
              + (trial.enabled() ? ": " : " if it were on: ")
              + String.join(", ", trial.steps()));
    }
    lines.add("");
    return lines;
  }
}
