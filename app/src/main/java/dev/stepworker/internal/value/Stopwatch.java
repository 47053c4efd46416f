package dev.stepworker.internal.value;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Measures elapsed time, for timeouts and budgets. Setting the machine's clock does not move it.
 */
public final class Stopwatch {
  private final @Nullable Clock testClock;

  private Stopwatch(@Nullable Clock testClock) {
    this.testClock = testClock;
  }

  /**
   * Follows a clock that a user gave, so that their tests can move it, unless it is the system's.
   */
  public static Stopwatch following(@Nullable Clock clock) {
    return new Stopwatch(
        clock == null || clock.equals(Clock.system(clock.getZone())) ? null : clock);
  }

  /** The time since some fixed moment. Only the difference between two readings has a meaning. */
  public Duration read() {
    return testClock == null
        ? Duration.ofNanos(System.nanoTime())
        : Duration.between(Instant.EPOCH, testClock.instant());
  }

  public Deadline after(Duration length) {
    return new Deadline(this, read().plus(length));
  }
}
