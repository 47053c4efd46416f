package dev.stepworker.internal.engine.decision;

/** What a step's runner is to do next: make another call, or stop with a {@link StepResult}. */
public sealed interface Decision permits Decision.Proceed, StepResult {
  Decision PROCEED = new Proceed();

  /** The step goes on. */
  record Proceed() implements Decision {}
}
