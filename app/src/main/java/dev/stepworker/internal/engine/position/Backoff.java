package dev.stepworker.internal.engine.position;

import dev.stepworker.api.Retry;
import java.time.Duration;

/** The wait before a retry, which doubles with each failed attempt. */
public final class Backoff {
  private Backoff() {}

  public static Duration after(Retry retry, int failedAttempts) {
    double doubled = retry.delay().toMillis() * Math.pow(2, Math.min(failedAttempts - 1, 100));
    return Duration.ofMillis((long) Math.min(doubled, (double) retry.maxDelay().toMillis()));
  }
}
