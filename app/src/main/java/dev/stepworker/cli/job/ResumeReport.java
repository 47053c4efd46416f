package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.ScheduleView;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells what a resume by filter may have done against the user's intent: it also takes jobs that
 * had failed, and it leaves a schedule paused. Make it before the jobs are changed.
 */
final class ResumeReport {
  private final CommandSession session;
  private final JobFilter filter;
  private final List<Long> failed;

  ResumeReport(CommandSession session, Control resume, JobFilter filter) {
    this.session = session;
    this.filter = filter;
    // Whoever names states knows which jobs they get.
    failed =
        filter.states().isEmpty()
            ? session.worker().dryRun(filter.state(JobState.FAILED), resume).changed()
            : List.of();
  }

  List<String> lines(List<Long> changed) {
    List<String> lines = new ArrayList<>();
    Set<Long> resumed = new HashSet<>(changed);
    List<Long> rerun = failed.stream().filter(resumed::contains).toList();
    if (!rerun.isEmpty()) {
      lines.add(
          "That includes "
              + ControlReport.jobs(rerun)
              + ", which had failed. To take only paused jobs, add --state paused.");
    }
    if (!filter.workflows().isEmpty()) {
      Worker worker = session.worker();
      for (ScheduleView schedule : worker.schedules(worker.now(), 1)) {
        String name = schedule.workflow();
        if (schedule.paused() && filter.workflows().contains(name)) {
          lines.add(
              "The schedule of "
                  + name
                  + " is still paused. To go on: "
                  + session.suggest("resume --schedule " + name));
        }
      }
    }
    return lines;
  }
}
