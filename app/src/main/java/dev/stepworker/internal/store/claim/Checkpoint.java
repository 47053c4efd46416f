package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * What a turn stores of its job.
 *
 * @param data null if unchanged
 * @param ending null if the turn goes on
 */
public record Checkpoint(
    long jobId,
    Position position,
    @Nullable String data,
    String title,
    @Nullable String message,
    @Nullable Progress progress,
    @Nullable TurnResult ending) {
  public Checkpoint endingIn(TurnResult other) {
    return new Checkpoint(jobId, position, data, title, message, progress, other);
  }
}
