package dev.stepworker.internal.store;

import dev.stepworker.model.JobState;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The state in which a turn leaves its job, and from when it is due again. */
public record Ending(JobState state, @Nullable Wait waitsFor, Instant at, @Nullable String reason) {
  public static Ending finished(JobState state, Instant now, @Nullable String reason) {
    return new Ending(state, null, now, reason);
  }

  public static Ending waiting(Wait waitsFor, Instant until, @Nullable String reason) {
    return new Ending(JobState.PENDING, waitsFor, until, reason);
  }

  /** Pending, and free for any other tick to take at once. */
  public static Ending ready(Instant now) {
    return new Ending(JobState.PENDING, null, now, null);
  }

  /** This ending, for a job that was asked to pause. */
  public Ending paused() {
    return state == JobState.PENDING ? new Ending(JobState.PAUSED, waitsFor, at, reason) : this;
  }
}
