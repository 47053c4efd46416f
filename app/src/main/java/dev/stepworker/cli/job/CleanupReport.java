package dev.stepworker.cli.job;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Tells which jobs a control has changed, and what that means for their clean-up. */
record CleanupReport(CommandSession session, Control control, boolean dryRun) {
  /** Reading every job of a large change would take longer than the change. */
  private static final int MOST_READ = 200;

  /** {@code done} is the verb for the change, such as "Aborted". */
  List<String> lines(String done, List<Long> changed) {
    List<String> lines = new ArrayList<>();
    List<Long> givenUp =
        control instanceof Control.AbortWithoutCleanup ? stillFailed(changed) : List.of();
    Set<Long> notAborted = Set.copyOf(givenUp);
    List<Long> others = changed.stream().filter(id -> !notAborted.contains(id)).toList();
    if (!others.isEmpty()) {
      String how =
          control instanceof Control.AbortWithoutCleanup
              ? ", leaving any clean-up unfinished."
              : ".";
      lines.add(done + " " + ControlReport.jobs(others) + how);
    }
    if (!givenUp.isEmpty()) {
      lines.add(
          (dryRun ? "Would give" : "Gave")
              + " up the clean-up of "
              + ControlReport.jobs(givenUp)
              + (givenUp.size() == 1 ? ", which stays failed." : ", which stay failed."));
    }
    if (!dryRun
        && (isResume()
            || control instanceof Control.Abort
            || control instanceof Control.AbortAndUndo)) {
      cleanupToCome(changed).ifPresent(lines::add);
    }
    return lines;
  }

  /** Of the jobs that skipping the clean-up applies to, only those that owed it are failed. */
  private List<Long> stillFailed(List<Long> changed) {
    JobFilter failed = JobFilter.ids(changed).state(JobState.FAILED);
    return session.worker().jobs(failed, changed.size()).stream()
        .map(JobView::id)
        .sorted()
        .toList();
  }

  private Optional<String> cleanupToCome(List<Long> changed) {
    List<Long> read = changed.subList(Math.max(0, changed.size() - MOST_READ), changed.size());
    List<JobView> cleaning =
        session.worker().jobs(JobFilter.ids(read), MOST_READ).stream()
            .filter(job -> job.ending() != null)
            .toList();
    if (cleaning.isEmpty()) {
      return Optional.empty();
    }
    String whose =
        read.size() < changed.size()
            ? "the jobs that have one"
            : ControlReport.jobs(cleaning.stream().map(JobView::id).sorted().toList());
    String what =
        isResume()
            ? "Only the clean-up of " + whose + " is tried again"
            : "The clean-up of "
                + whose
                + (control instanceof Control.AbortAndUndo ? ", with the undos," : "")
                + " runs";
    JobView first = cleaning.get(0);
    if (cleaning.size() > 1 || read.size() < changed.size()) {
      return Optional.of(what + " in the next tick.");
    }
    return Optional.of(
        first.state() == JobState.RUNNING
            ? what + " now. Follow it with: " + session.suggest("logs " + first.id() + " --follow")
            : what
                + " in the next tick, or now with: "
                + session.suggest("run --job " + first.id()));
  }

  private boolean isResume() {
    return control instanceof Control.Resume || control instanceof Control.ResumeInPlace;
  }
}
