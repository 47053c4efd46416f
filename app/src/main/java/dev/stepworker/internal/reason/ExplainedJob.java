package dev.stepworker.internal.reason;

import dev.stepworker.model.JobView;
import java.util.Optional;

/**
 * A job, with the value behind {@link JobView#reason}.
 *
 * @param hold the most important one; empty if the job is done, or runs unhindered
 */
public record ExplainedJob(JobView view, Optional<JobHold> hold) {}
