package dev.stepworker.cli.job;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.view.JobChoices;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobView;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The commands with which a job that handles failure can go on, once it has stopped. */
public final class NextCommands {
  private NextCommands() {}

  /** A line for each, such as {@code To undo its steps: worker abort 7 --undo}. */
  public static List<String> lines(CommandSession session, JobView job, JobChoices choices) {
    long id = job.id();
    Map<String, Remedy> ways = new LinkedHashMap<>();
    boolean resumable = choices.allows(new Control.Resume());
    if (choices.owesCleanup()) {
      if (resumable) {
        ways.put("To try just the clean-up again", new Remedy.Resume(id));
      }
      ways.put("To leave the clean-up unfinished", new Remedy.SkipCleanup(id));
    } else if (resumable) {
      ways.put("To go on where it stopped", new Remedy.Resume(id));
    } else {
      choices
          .restartAfterUndo()
          .ifPresent(
              step ->
                  ways.put("To run it again from step " + step, new Remedy.RestartAt(id, step)));
      if (ways.isEmpty() && choices.allows(new Control.Restart())) {
        ways.put("To run it from the start", new Remedy.Restart(id));
      }
      if (choices.needsInPlace()) {
        ways.put(
            "To go on at " + job.step() + ", though the clean-up has run",
            new Remedy.ResumeInPlace(id));
      }
    }
    if (!job.state().isUnfinished() && choices.canUndo()) {
      ways.put("To undo its steps", new Remedy.Undo(id));
    }
    if (ways.isEmpty()) {
      ways.put("To see what keeps it from going on", new Remedy.AskWhy(id));
    }
    return ways.entrySet().stream()
        .map(
            way ->
                TerminalText.safe(
                    way.getKey()
                        + ": "
                        + session.suggest(way.getValue().command().replaceFirst("^worker ", ""))))
        .toList();
  }
}
