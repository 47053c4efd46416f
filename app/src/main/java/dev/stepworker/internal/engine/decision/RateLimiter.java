package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.core.EngineContext;

/** Holds a turn's calls to their step's {@code rate}, which all jobs of the workflow share. */
public final class RateLimiter {
  private final EngineContext context;
  private final TurnDatabase database;
  private final JournalRecorder recorder;
  private final String workflow;

  public RateLimiter(
      EngineContext context, TurnDatabase database, JournalRecorder recorder, String workflow) {
    this.recorder = recorder;
    this.context = context;
    this.database = database;
    this.workflow = workflow;
  }

  /** Counts the call that is about to be made, or ends the turn if the rate is used up. */
  public Decision takeCall(Step step) {
    if (step.rate().isEmpty() || context.hooks().takeCall(() -> count(step))) {
      recorder.confirmCall();
      return Decision.PROCEED;
    }
    recorder.withdrawCall();
    return new TurnEnd.MakesWay();
  }

  private boolean count(Step step) {
    return database.write(
        tx -> tx.limits().takeCall(workflow, step.name(), step.rate().orElseThrow(), context::now));
  }
}
