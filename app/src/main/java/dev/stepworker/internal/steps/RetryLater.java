package dev.stepworker.internal.steps;

import dev.stepworker.api.WorkerException;
import java.time.Duration;

/**
 * A failed attempt whose cause, such as a server's Retry-After header, says how long to wait before
 * the next.
 */
public final class RetryLater extends WorkerException {
  private final Duration least;

  public RetryLater(String message, Duration least) {
    super(message);
    this.least = least;
  }

  /** The shortest wait before the next attempt. */
  public Duration least() {
    return least;
  }
}
