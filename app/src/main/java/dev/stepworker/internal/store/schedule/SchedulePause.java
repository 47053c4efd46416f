package dev.stepworker.internal.store.schedule;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A schedule's pause. One that is over stays stored until a tick has dropped its occurrences.
 *
 * @param until null if it lasts until the schedule is resumed. An occurrence at this very time runs
 */
public record SchedulePause(@Nullable Instant until) {
  public boolean isOn(Instant now) {
    return until == null || now.isBefore(until);
  }

  /** The last moment of the pause that has passed. */
  public Instant passedThrough(Instant now) {
    return until == null || now.isBefore(until) ? now : until.minusMillis(1);
  }
}
