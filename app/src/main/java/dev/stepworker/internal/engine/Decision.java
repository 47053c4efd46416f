package dev.stepworker.internal.engine;

/** What a step's runner is to do next: make another call, or stop with a {@link StepResult}. */
sealed interface Decision permits Decision.Proceed, StepResult {
  Decision PROCEED = new Proceed();

  /** The step goes on. */
  record Proceed() implements Decision {}
}
