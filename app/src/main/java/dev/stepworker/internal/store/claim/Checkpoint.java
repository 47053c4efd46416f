package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * What a turn stores of its job.
 *
 * @param data null if unchanged
 * @param workedMillis the job's working time so far; null if that is not recorded
 * @param journal null if unchanged
 * @param turnResult how the turn ends; null if it goes on
 */
public record Checkpoint(
    long jobId,
    Position position,
    @Nullable String data,
    String title,
    @Nullable String message,
    @Nullable Progress progress,
    @Nullable Long workedMillis,
    @Nullable String journal,
    boolean owesCleanup,
    @Nullable TurnResult turnResult) {
  public Checkpoint withTurnResult(TurnResult other) {
    return new Checkpoint(
        jobId, position, data, title, message, progress, workedMillis, journal, owesCleanup, other);
  }
}
