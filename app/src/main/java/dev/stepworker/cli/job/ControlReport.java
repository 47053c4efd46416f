package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.api.Workflow;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.ScheduleView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tells what a control did, in a few lines however many jobs it met. */
record ControlReport(CommandSession session, String verb, ControlResult result) {
  private static final int MOST_NAMED = 10;

  /** Such as {@code job 7}, or {@code 12 jobs (1, 2, …)}. */
  static String jobs(List<Long> ids) {
    if (ids.size() <= 1) {
      return ids.isEmpty() ? "no job" : "job " + ids.get(0);
    }
    return ids.size()
        + " jobs ("
        + ids.stream().limit(MOST_NAMED).map(Object::toString).collect(Collectors.joining(", "))
        + (ids.size() > MOST_NAMED ? ", …)" : ")");
  }

  void json(boolean dryRun) {
    List<?> refused =
        result.refused().entrySet().stream()
            .map(
                job -> new JsonObject().put("id", job.getKey()).put("reason", job.getValue()).map())
            .toList();
    session
        .out()
        .json(
            new JsonObject()
                .put("changed", result.changed())
                .put("refused", refused)
                .put("still_stopping", result.stillStopping())
                .put("dry_run", dryRun)
                .map());
  }

  void text(String done, CleanupReport cleanup) {
    if (!result.changed().isEmpty()) {
      session.out().lines(cleanup.lines(done, result.changed()));
    } else if (result.refused().isEmpty()) {
      session.out().line("No job matches.");
    }
    refusals();
    for (long id : result.stillStopping()) {
      session.complain("job " + id + " is aborted, but its step has not stopped yet");
    }
  }

  /**
   * Warns of schedules that will create more jobs, since a user who stops a workflow's jobs may
   * believe that this stops the workflow.
   */
  void runningSchedules(JobFilter filter) {
    if (filter.workflows().isEmpty() && filter.tags().isEmpty()) {
      return;
    }
    Worker worker = session.worker();
    for (Workflow workflow : worker.workflows()) {
      String name = workflow.name();
      if (workflow.schedule().isPresent()
          && (filter.workflows().isEmpty() || filter.workflows().contains(name))
          && (filter.tags().isEmpty() || !Collections.disjoint(filter.tags(), workflow.tags()))
          // A paused job blocks the schedule, so there is nothing to warn of.
          && worker.jobs(JobFilter.all().workflow(name).state(JobState.PAUSED), 1).isEmpty()) {
        ScheduleView schedule = worker.schedule(name, worker.now(), 1);
        if (schedule.paused()) {
          continue;
        }
        Instant next = schedule.next().get(0);
        session
            .out()
            .line(
                "The schedule of "
                    + name
                    + " still runs, next at "
                    + Times.local(next, worker.zone())
                    + ". To stop it: "
                    + session.suggest("pause --schedule " + name));
      }
    }
  }

  private void refusals() {
    Map<String, List<Long>> byReason = new LinkedHashMap<>();
    result
        .refused()
        .forEach(
            (id, reason) -> byReason.computeIfAbsent(reason, any -> new ArrayList<>()).add(id));
    byReason.entrySet().stream()
        .limit(MOST_NAMED)
        .forEach(
            same ->
                session.complain(
                    "cannot " + verb + " " + jobs(same.getValue()) + ": " + same.getKey()));
    long rest = byReason.values().stream().skip(MOST_NAMED).mapToLong(List::size).sum();
    if (rest > 0) {
      session.complain(
          "cannot "
              + verb
              + " "
              + Texts.count(rest, "more job")
              + "; --dry-run --json gives every reason");
    }
  }
}
