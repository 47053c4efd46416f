package dev.stepworker.internal.value;

import java.time.Duration;

/** The moment at which a stopwatch reaches a certain reading. */
public record Deadline(Stopwatch stopwatch, Duration reading) {
  /** Negative once it has passed. */
  public Duration left() {
    return reading.minus(stopwatch.read());
  }

  public boolean isReached() {
    return stopwatch.read().compareTo(reading) >= 0;
  }

  /** Whichever of the two comes first. */
  public Deadline orEarlier(Deadline other) {
    return other.reading.compareTo(reading) < 0 ? other : this;
  }
}
