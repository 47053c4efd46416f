package dev.stepworker.internal.engine.call;

import dev.stepworker.internal.engine.cancel.StopPolicy;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.checkpoint.TurnRecords;
import dev.stepworker.internal.engine.core.EngineContext;

/** What all calls of a turn share. */
public record CallServices(
    EngineContext context,
    RunningJob job,
    ProgressReporter reporter,
    TurnDatabase database,
    TurnRecords records,
    StopPolicy stopPolicy) {
  CallServices withRecords(TurnRecords others) {
    return new CallServices(context, job, reporter, database, others, stopPolicy);
  }
}
