package dev.stepworker.internal.engine;

import dev.stepworker.internal.store.TurnResult;
import org.jspecify.annotations.Nullable;

/** How work at a step stopped: the step is done, or the turn ends. */
record StepResult(boolean endsTurn, @Nullable TurnResult ending) {
  static final StepResult DONE = new StepResult(false, null);

  /** A checkpoint found the job paused, aborted or taken back. */
  static final StepResult ALREADY_ENDED = new StepResult(true, null);

  static StepResult with(TurnResult ending) {
    return new StepResult(true, ending);
  }
}
