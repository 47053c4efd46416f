package dev.stepworker.internal.expression;

/**
 * Ends an evaluation. It is an error because CEL turns exceptions into values, and would go on with
 * the next element or with the other side of an {@code ||}. It never leaves this package unwrapped.
 */
final class LimitExceeded extends Error {
  private final boolean ofTime;

  LimitExceeded(String message, boolean ofTime) {
    super(message, null, false, false);
    this.ofTime = ofTime;
  }

  boolean isOfTime() {
    return ofTime;
  }
}
