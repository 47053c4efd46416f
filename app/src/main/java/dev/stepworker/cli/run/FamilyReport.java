package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.job.DecisionCommands;
import dev.stepworker.cli.job.WorkInProgress;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.List;

/** What {@code run} says of a job's descendants when it returns. */
final class FamilyReport {
  private static final int MOST_ROWS = 12;

  private FamilyReport() {}

  /** The counts, and unless the job is done the tree. Nothing if it has no children. */
  static List<String> tree(Worker worker, JobView job) {
    if (job.children().isEmpty()) {
      return List.of();
    }
    List<String> lines = new ArrayList<>();
    lines.add("Children of job " + job.id() + ": " + FamilyTree.counts(job.children()));
    if (job.state() != JobState.DONE) {
      lines.addAll(
          new WorkInProgress(worker, (style, text) -> text, Integer.MAX_VALUE)
              .children(job, MOST_ROWS));
    }
    return lines;
  }

  /** What a person must do for the descendants, or about a circle, before the job can go on. */
  static List<String> needs(CommandSession session, JobView job) {
    Worker worker = session.worker();
    TerminalWording words = new TerminalWording(time -> JobFormatter.time(worker, time));
    List<String> lines = new ArrayList<>();
    for (JobHold held : WorkerAccess.explanations(worker).job(job.id()).holds()) {
      if (held.hold() instanceof NeedsPerson.InCircle) {
        lines.add(session.onThisHome("It cannot go on, as " + held.text(words)));
      } else if (held.hold() instanceof NeedsPerson
          && held.jobId() != job.id()
          && !job.children().isEmpty()) {
        lines.add(
            "Job "
                + held.jobId()
                + " ("
                + worker.job(held.jobId()).workflow()
                + ") needs a person: "
                + session.onThisHome(held.text(words)));
        if (held.hold() instanceof NeedsPerson.AwaitsApproval asked) {
          lines.addAll(DecisionCommands.hints(session, held.jobId(), asked.approval()));
        }
      }
    }
    return lines.stream().map(TerminalText::safe).toList();
  }
}
