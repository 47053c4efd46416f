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

  /**
   * Returns the default policy: 5 attempts, with a delay that starts at 1 minute and doubles up to
   * 1 hour.
   */
  public static Retry defaults() {
    return DEFAULT;
  }

  /**
   * Sets the number of attempts. The first one counts too, so 1 means no retries. The default is 5.
   */
  public Retry maxAttempts(int value) {
    return new Retry(Require.atLeast("max-attempts", 1, value), delay, maxDelay);
  }

  public int maxAttempts() {
    return maxAttempts;
  }

  /** Sets the wait after the first failed attempt. The default is 1 minute. */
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
