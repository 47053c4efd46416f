package dev.stepworker.internal.store.history;

import dev.stepworker.model.JobState;
import java.util.List;

/** Which of a workflow's runs are wanted, as a condition on each of the two tables. */
public enum RunKind {
  /** Every job that has started or finished. Only its standing tells that of a format 1 job. */
  ANY(
      "(finished_at is not null or started_at is not null or standing = 'started')",
      "1 = 1",
      JobState.DONE,
      JobState.FAILED,
      JobState.ABORTED),

  /** Done or failed. */
  ENDED("state in ('done', 'failed')", "state <> 'aborted'", JobState.DONE, JobState.FAILED),

  /** Done, without failed items. */
  SUCCEEDED(
      "state = 'done' and (select 1 from failed_items where job_id = jobs.id limit 1) is null",
      "state = 'done' and failed_items = 0",
      JobState.DONE);

  final String inJobs;
  final String inPastRuns;

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  final List<JobState> finishedStates;

  RunKind(String inJobs, String inPastRuns, JobState... finishedStates) {
    this.inJobs = inJobs;
    this.inPastRuns = inPastRuns;
    this.finishedStates = List.of(finishedStates);
  }
}
