package dev.stepworker.internal.engine.checkpoint;

/** Carries the worker's own failure out of a turn, so that the job is not charged for it. */
public final class StoreFailure extends RuntimeException {
  private final RuntimeException failure;

  public StoreFailure(RuntimeException failure) {
    super(failure);
    this.failure = failure;
  }

  public RuntimeException failure() {
    return failure;
  }
}
