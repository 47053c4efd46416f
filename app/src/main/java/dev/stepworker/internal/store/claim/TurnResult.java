package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.model.JobState;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The state in which a turn leaves its job, and from when it is due again. */
public record TurnResult(
    JobState state, @Nullable WaitReason waitsFor, Instant at, @Nullable String reason) {
  public static TurnResult finished(JobState state, Instant now, @Nullable String reason) {
    return new TurnResult(state, null, now, reason);
  }

  public static TurnResult waiting(WaitReason waitsFor, Instant until, @Nullable String reason) {
    return new TurnResult(JobState.PENDING, waitsFor, until, reason);
  }

  /** Pending, and free for any other tick to take at once. */
  public static TurnResult ready(Instant now) {
    return new TurnResult(JobState.PENDING, null, now, null);
  }

  /** This result, for a job that was asked to pause. */
  public TurnResult paused() {
    return state == JobState.PENDING ? new TurnResult(JobState.PAUSED, waitsFor, at, reason) : this;
  }
}
