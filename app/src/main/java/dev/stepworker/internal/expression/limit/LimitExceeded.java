package dev.stepworker.internal.expression.limit;

/**
 * Ends an evaluation. It is an error because CEL turns exceptions into values, and would go on with
 * the next element or with the other side of an {@code ||}. It never leaves this package unwrapped.
 */
public final class LimitExceeded extends Error {
  private final boolean ofTime;

  public LimitExceeded(String message, boolean ofTime) {
    super(message, null, false, false);
    this.ofTime = ofTime;
  }

  public boolean isOfTime() {
    return ofTime;
  }
}
