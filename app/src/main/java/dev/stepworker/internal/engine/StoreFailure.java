package dev.stepworker.internal.engine;

/** Carries the worker's own failure out of a turn, so that the job is not charged for it. */
final class StoreFailure extends RuntimeException {
  private final RuntimeException failure;

  StoreFailure(RuntimeException failure) {
    super(failure);
    this.failure = failure;
  }

  RuntimeException failure() {
    return failure;
  }
}
