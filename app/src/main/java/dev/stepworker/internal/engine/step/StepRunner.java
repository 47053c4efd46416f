package dev.stepworker.internal.engine.step;

import dev.stepworker.internal.engine.decision.StepResult;

/** Does one turn's work at one step. There is a runner for each kind of step. */
public interface StepRunner {
  /** Notes that the job has reached the step, even if the work must wait for a later tick. */
  default void arrive() {}

  /** Works until the step is done or the turn must end. It throws what a call threw. */
  StepResult run() throws Exception;
}
