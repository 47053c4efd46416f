package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Tells how far a control reaches: to which children, and to which steps. */
final class ReachReport {
  /** Reading every job of a large change would take longer than the change. */
  private static final int MOST_READ = 200;

  private final Worker worker;
  private final Control control;
  private final boolean dryRun;
  private final List<JobView> parentsBefore;

  /** Make it before the control is applied. */
  ReachReport(Worker worker, Control control, JobFilter jobs, boolean dryRun) {
    this.worker = worker;
    this.control = control;
    this.dryRun = dryRun;
    parentsBefore =
        worker.jobs(jobs, MOST_READ).stream().filter(job -> !job.children().isEmpty()).toList();
  }

  List<String> lines(List<Long> changed) {
    List<String> lines = new ArrayList<>();
    Set<Long> ids = Set.copyOf(changed);
    List<JobView> parents = parentsBefore.stream().filter(job -> ids.contains(job.id())).toList();
    if (control instanceof Control.RestartFailedItems && !changed.isEmpty()) {
      lines.add(
          "Later steps that have already run do not run again. For those, use 'restart --step'"
              + " afterwards.");
    } else if (control instanceof Control.Restart || control instanceof Control.RestartAt) {
      repeated(parents).ifPresent(lines::add);
    } else {
      reached(parents).ifPresent(lines::add);
    }
    return lines;
  }

  private Optional<String> repeated(List<JobView> parents) {
    long count = done(parents);
    boolean fromStep = control instanceof Control.RestartAt;
    if (fromStep && !dryRun && count > 0) {
      // Those that the restart has replaced are no longer counted.
      count -=
          done(worker.jobs(JobFilter.ids(parents.stream().map(JobView::id).toList()), MOST_READ));
    }
    return count <= 0
        ? Optional.empty()
        : Optional.of(
            (dryRun ? "This would repeat" : "This repeats")
                + " the work of "
                + (fromStep && dryRun ? "up to " : "")
                + Texts.count(count, "done child job")
                + ".");
  }

  private static long done(List<JobView> parents) {
    return parents.stream().mapToLong(job -> job.children().getOrDefault(JobState.DONE, 0L)).sum();
  }

  private Optional<String> reached(List<JobView> parents) {
    boolean resumes = control instanceof Control.Resume || control instanceof Control.ResumeInPlace;
    boolean stops =
        control instanceof Control.Pause
            || control instanceof Control.Abort
            || control instanceof Control.AbortAndUndo
            || control instanceof Control.AbortWithoutCleanup;
    List<Long> ids =
        parents.stream()
            .filter(
                job ->
                    resumes
                        ? FamilyTree.total(job.children()) > done(List.of(job))
                        : stops && FamilyTree.hasUnfinishedChildren(job))
            .map(JobView::id)
            .sorted()
            .toList();
    if (ids.isEmpty()) {
      return Optional.empty();
    }
    String lead = dryRun ? "This would also reach the " : "This also reaches the ";
    return Optional.of(
        resumes
            ? lead
                + "descendants of "
                + ControlReport.jobs(ids)
                + " that are paused, or are stopped and still waited for."
            : lead + "unfinished descendants of " + ControlReport.jobs(ids) + ".");
  }
}
