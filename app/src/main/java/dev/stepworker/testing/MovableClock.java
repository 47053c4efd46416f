package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A clock that stands still until a test moves it. It starts at 2027-03-01T09:00:00Z. Thread-safe.
 */
public final class MovableClock extends Clock {
  private final AtomicReference<Instant> now;
  private final ZoneId zone;

  public MovableClock() {
    this(new AtomicReference<>(Instant.parse("2027-03-01T09:00:00Z")), ZoneOffset.UTC);
  }

  private MovableClock(AtomicReference<Instant> now, ZoneId zone) {
    this.now = now;
    this.zone = zone;
  }

  public void advance(Duration duration) {
    now.updateAndGet(time -> time.plus(duration));
  }

  public void set(Instant time) {
    now.set(requireNonNull(time));
  }

  @Override
  public Instant instant() {
    return requireNonNull(now.get());
  }

  @Override
  public ZoneId getZone() {
    return zone;
  }

  /** A clock that moves together with this one. */
  @Override
  public MovableClock withZone(ZoneId other) {
    return new MovableClock(now, requireNonNull(other));
  }
}
