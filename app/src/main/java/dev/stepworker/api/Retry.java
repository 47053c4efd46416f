package dev.stepworker.api;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a failed call is tried again: the delay doubles each time, up to a maximum. Immutable. */
public final class Retry {
  private static final Retry DEFAULT = new Retry(5, Duration.ofMinutes(1), null);

  private final int maxAttempts;
  private final Duration delay;
  private final @Nullable Duration maxDelay;

  private Retry(int maxAttempts, Duration delay, @Nullable Duration maxDelay) {
    this.maxAttempts = maxAttempts;
    this.delay = delay;
    this.maxDelay = maxDelay;
  }

  /** 5 attempts; 1 minute, doubling, at most 1 hour. */
  public static Retry defaults() {
    return DEFAULT;
  }

  /** Counts the first try too, so 1 means no retries. */
  public Retry maxAttempts(int value) {
    return new Retry(Require.atLeast("max-attempts", 1, value), delay, maxDelay);
  }

  public int maxAttempts() {
    return maxAttempts;
  }

  /** The wait after the first failed attempt. */
  public Retry delay(Duration value) {
    return new Retry(maxAttempts, Require.notNegative("delay", value), maxDelay);
  }

  public Duration delay() {
    return delay;
  }

  /** The longest wait. The default is 1 hour, or the first delay if that is longer. */
  public Retry maxDelay(Duration value) {
    return new Retry(maxAttempts, delay, Require.notNegative("max-delay", value));
  }

  public Duration maxDelay() {
    return maxDelay != null ? maxDelay : Collections.max(List.of(delay, Duration.ofHours(1)));
  }
}
