package dev.stepworker.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A job as it stood when it was read.
 *
 * @param step null when done; during the clean-up, its current part
 * @param steps the steps of the current definition; empty if that is missing or broken
 * @param data null if the stored data is unreadable
 * @param attempts the failed attempts at this step
 * @param message the status text that the job last set
 * @param reason why it waits, or why it is paused, aborted or failed
 * @param error the last failed attempt's, also while a retry waits
 * @param invoker who created it
 * @param causeJob the job that enqueued it, or emitted the event that fired its rule
 * @param causeEvent the event that fired its rule
 * @param startedAt when its first turn began; null before that, and if release 0.1.0 began it
 * @param worked its working time up to its last checkpoint, without waits and without its
 *     children's time; null if {@code startedAt} is
 * @param failedItems how many items all of its loops have recorded as failed, whereas {@code
 *     progress} counts only those of the current or last step
 * @param ending the state that the job is heading for while it cleans up; otherwise null
 * @param cleanup the parts of its latest clean-up, in order
 * @param approval the question that it waits on; null if there is none, or if it is decided
 * @param givesUpAt when its workflow's {@code give-up-after} fails it; null unless that time is
 *     running
 * @param locks the names of its locks, whether it holds them now or not
 * @param parent the job that started it with a {@code workflow} step; otherwise null
 * @param children how many of its own children are in each state; empty if it has none
 * @param inFlight the unfinished items of its loop, the oldest first. Empty if the loop runs one
 *     item at a time, or if the job is finished
 */
public record JobView(
    long id,
    String workflow,
    String title,
    JobState state,
    @Nullable String step,
    List<StepView> steps,
    @Nullable Map<String, @Nullable Object> data,
    int priority,
    List<String> tags,
    @Nullable String key,
    @Nullable Instant scheduledFor,
    int attempts,
    @Nullable String message,
    @Nullable String reason,
    @Nullable String error,
    @Nullable Progress progress,
    String invoker,
    @Nullable Long causeJob,
    @Nullable Long causeEvent,
    Instant createdAt,
    Instant dueAt,
    @Nullable Instant lastTurnAt,
    @Nullable Instant finishedAt,
    @Nullable Instant startedAt,
    @Nullable Duration worked,
    long failedItems,
    @Nullable JobState ending,
    List<CleanupView> cleanup,
    @Nullable ApprovalView approval,
    @Nullable Instant givesUpAt,
    List<String> locks,
    @Nullable Long parent,
    Map<JobState, Long> children,
    List<Item> inFlight) {
  /**
   * An item that a loop has begun and not finished.
   *
   * @param number its place in the source, from 1
   * @param text the item as one short line, with secrets masked
   * @param running false while it waits, as for a retry or for its job's next turn
   * @param attempts its failed attempts
   * @param error the last of those attempts'; otherwise null
   * @param dueAt the time that it waits for; otherwise null
   */
  public record Item(
      long number,
      String text,
      boolean running,
      int attempts,
      @Nullable String error,
      @Nullable Instant dueAt) {}

  /** A job without failed items. */
  public JobView(
      long id,
      String workflow,
      String title,
      JobState state,
      @Nullable String step,
      List<StepView> steps,
      @Nullable Map<String, @Nullable Object> data,
      int priority,
      List<String> tags,
      @Nullable String key,
      @Nullable Instant scheduledFor,
      int attempts,
      @Nullable String message,
      @Nullable String reason,
      @Nullable String error,
      @Nullable Progress progress,
      String invoker,
      @Nullable Long causeJob,
      @Nullable Long causeEvent,
      Instant createdAt,
      Instant dueAt,
      @Nullable Instant lastTurnAt,
      @Nullable Instant finishedAt) {
    this(
        id,
        workflow,
        title,
        state,
        step,
        steps,
        data,
        priority,
        tags,
        key,
        scheduledFor,
        attempts,
        message,
        reason,
        error,
        progress,
        invoker,
        causeJob,
        causeEvent,
        createdAt,
        dueAt,
        lastTurnAt,
        finishedAt,
        null,
        null,
        0,
        null,
        List.of(),
        null,
        null,
        List.of(),
        null,
        Map.of(),
        List.of());
  }
}
