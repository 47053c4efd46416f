package dev.stepworker.internal.engine.step;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.decision.CheckpointPolicy;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.RateLimiter;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.StepPhrases;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.position.LoopCursor;

/** Runs an ordinary step: it calls the body, and again for as long as the step repeats. */
record BodyRunner(
    Step step,
    CheckpointBuffer buffer,
    ProgressReporter reporter,
    CallRunner calls,
    CheckpointPolicy policy,
    RateLimiter rate,
    OutcomeHandler outcomes,
    RetryPolicy retries)
    implements StepRunner {

  @Override
  public StepResult run() throws Exception {
    reporter.beginStep(StepPhrases.title(step, buffer), buffer.position().hasBegun());
    if (buffer.cursor(LoopCursor.class).isPresent()) {
      return retries.failStep(
          step,
          "the job is half way through this step's loop, and the step has no for-each any more:"
              + " bring it back, or: "
              + StepPhrases.beginAgain(step, buffer));
    }
    for (boolean again = false; calls.holds(step, step.repeatWhile(), null); again = true) {
      if (policy.beforeCall(step, again) instanceof StepResult stop) {
        return stop;
      }
      if (rate.takeCall(step) instanceof StepResult stop) {
        return stop;
      }
      if (outcomes.apply(step, calls.body(step, null)) instanceof StepResult result) {
        return result;
      }
    }
    return StepResult.DONE;
  }
}
