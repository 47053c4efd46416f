package dev.stepworker.internal.engine.control;

import dev.stepworker.internal.engine.finish.JobFinisher;

/**
 * What a control would do to one job. Deciding is apart from doing, which is all a dry run needs.
 */
public sealed interface PlannedChange {
  /** It does not apply, for this reason. */
  record Refusal(String reason) implements PlannedChange {}

  /** It applies, by this write. */
  record Write(Runnable write) implements PlannedChange {}

  /** The job is to be aborted, which is up to the {@link JobFinisher}. */
  record Abort(String reason) implements PlannedChange {}
}
