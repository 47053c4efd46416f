package dev.stepworker.internal.reason;

import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.util.List;

/**
 * Those methods of {@code Worker} whose answers hold reasons, with the reasons as values. The page
 * calls these, so that it can choose its own words.
 */
public interface Explanations {
  List<JobHold> why(long id);

  List<ExplainedJob> jobs(JobFilter filter, int limit);

  List<ExplainedSchedule> schedules(Instant since, int count);

  ControlOutcome control(JobFilter filter, Control control);

  ControlOutcome dryRun(JobFilter filter, Control control);
}
