package dev.stepworker.internal.engine.control;

import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.reason.Refusal;
import java.util.function.Consumer;

/** What a control would do to one job. A dry run makes the plan, and does not carry it out. */
public sealed interface PlannedChange {
  /** It does not apply, for this reason. */
  record Refused(Refusal refusal) implements PlannedChange {}

  /** It applies, by this write. */
  record Write(Runnable write) implements PlannedChange {}

  /** The job is to come to an end, which is up to the {@link JobFinisher}. */
  record End(Consumer<JobFinisher> request) implements PlannedChange {}
}
