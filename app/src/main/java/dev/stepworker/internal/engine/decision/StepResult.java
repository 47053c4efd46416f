package dev.stepworker.internal.engine.decision;

/** How the work at a step stopped: the step is done, or the turn comes to its {@link TurnEnd}. */
public sealed interface StepResult extends Decision permits StepResult.Done, TurnEnd {
  StepResult DONE = new Done();

  /** The job moves on to its next step. */
  record Done() implements StepResult {}
}
