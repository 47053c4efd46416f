package dev.stepworker.internal.engine.journal;

import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import org.jspecify.annotations.Nullable;

/**
 * How a job ends.
 *
 * @param position where it stopped, with the error if it failed
 * @param reason what people are told; null if it is done
 */
public record JobEnding(JobState state, Position position, @Nullable String reason) {
  /** What clean-up steps see as {@code job.error}. */
  public @Nullable String error() {
    return state == JobState.FAILED ? position.error() : reason;
  }
}
