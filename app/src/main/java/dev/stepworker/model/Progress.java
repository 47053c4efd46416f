package dev.stepworker.model;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How far the current or last loop or step has come.
 *
 * @param done the items that succeeded
 * @param total null if unknown
 * @param worked the time spent on them, without the pauses between turns
 * @param skipped the items that the loop's filter left out; they count in the total
 */
public record Progress(
    long done, @Nullable Long total, long failed, Duration worked, long skipped) {

  /** Without skipped items. */
  public Progress(long done, @Nullable Long total, long failed, Duration worked) {
    this(done, total, failed, worked, 0);
  }

  /** Returns the items per second of working time, or empty until there is enough to measure. */
  public Optional<Double> rate() {
    return worked.isZero() || done + failed == 0
        ? Optional.empty()
        : Optional.of((done + failed) * 1e9 / worked.toNanos());
  }

  /**
   * The working time that the remaining items need at that rate. Empty if that is over 100 years.
   */
  public Optional<Duration> timeLeft() {
    if (total == null) {
      return Optional.empty();
    }
    long left = Math.max(0, total - done - failed - skipped);
    return rate()
        .map(rate -> Duration.ofMillis((long) (left * 1000.0 / rate)))
        .filter(time -> time.toDays() <= 36_500);
  }
}
