package dev.stepworker.internal.reason;

import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * Those methods of {@code Worker} whose answers hold reasons, with the reasons as values. The page
 * calls these, so that it can choose its own words.
 */
public interface Explanations {
  /** The job with all that {@code why} names, read together so that the two agree. */
  ExplainedJob job(long id);

  /** Each job comes with only the hold behind its {@code reason}. */
  List<ExplainedJob> jobs(JobFilter filter, int limit);

  /** By id, those of the jobs that have steps which are not undone. */
  Map<Long, NotUndone> notUndone(JobFilter filter);

  List<ExplainedSchedule> schedules(Instant since, int count);

  ControlOutcome control(JobFilter filter, Control control);

  ControlOutcome dryRun(JobFilter filter, Control control);
}
