package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.cli.job.WorkInProgress;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Duration;
import java.time.Instant;

/**
 * The log as it is, and on standard error a report when the job moves on or starts to wait, and now
 * and then in between.
 */
final class PlainDisplay implements RunDisplay {
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(10);

  private static final int MOST_ROWS = 8;

  private final WorkInProgress work;
  private final Output log;
  private final Output notes;
  private String position = "";
  private String report = "";
  private Instant reported = Instant.EPOCH;

  PlainDisplay(Worker worker, Output log, Output notes) {
    work = new WorkInProgress(worker, (style, text) -> text, Integer.MAX_VALUE);
    this.log = log;
    this.notes = notes;
  }

  @Override
  public void log(String text) {
    log.print(text);
  }

  @Override
  public void update(JobView job, Instant now) {
    boolean hasChildren = job.state() == JobState.PENDING && FamilyTree.hasUnfinishedChildren(job);
    boolean waits = job.state() == JobState.PENDING && job.dueAt().isAfter(now) && !hasChildren;
    if (job.state() != JobState.RUNNING && !waits && !hasChildren) {
      return;
    }
    Progress progress = JobFormatter.underWay(job);
    String note = RunDisplay.note(job);
    String line =
        "Job "
            + job.id()
            + ": "
            + JobFormatter.step(job)
            + (progress == null ? "" : ", " + JobFormatter.progress(progress, job))
            + (note.isEmpty() ? "" : ", " + note);
    String current = JobFormatter.step(job) + " " + job.attempts() + " " + waits;
    boolean due = !waits && !line.equals(report) && now.isAfter(reported.plus(BETWEEN_REPORTS));
    if (due || !current.equals(position)) {
      notes.line(TerminalText.safe(line));
      notes.lines(
          FamilyTree.hasUnfinishedChildren(job)
              ? work.children(job, MOST_ROWS)
              : work.items(job, MOST_ROWS));
      position = current;
      report = line;
      reported = now;
    }
  }

  @Override
  public void end() {}
}
