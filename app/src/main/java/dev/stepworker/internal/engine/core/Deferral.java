package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.WaitReason;
import org.jspecify.annotations.Nullable;

/**
 * Why a turn left its job for the next tick. This is the one place that draws conclusions from the
 * column {@code reason}. Nothing else that is stored tells these cases apart, so their texts are a
 * stored format and cannot change.
 */
public enum Deferral {
  UNMATCHED_EVENTS("events that came in time are still to be matched"),
  MORE_EVENTS("it has more events to look at");

  private final String stored;

  Deferral(String stored) {
    this.stored = stored;
  }

  /**
   * Whether the turn ended because the job could not go on, as when a step says "not yet". A turn
   * that only stops before a long step, or runs out of time in a loop, stores no reason.
   */
  public static boolean isStalled(@Nullable WaitReason waitsFor, @Nullable String reason) {
    return waitsFor == WaitReason.TICK && reason != null;
  }

  public String stored() {
    return stored;
  }

  public boolean endedLastTurnOf(JobRow job) {
    return stored.equals(job.reason());
  }
}
