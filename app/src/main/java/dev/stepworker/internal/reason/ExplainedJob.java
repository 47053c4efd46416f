package dev.stepworker.internal.reason;

import dev.stepworker.model.JobView;
import java.util.List;

/**
 * A job, with what holds it.
 *
 * @param holds the most important first; none if the job is done, or runs unhindered
 */
public record ExplainedJob(JobView view, List<JobHold> holds) {}
