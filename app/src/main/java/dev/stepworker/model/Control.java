package dev.stepworker.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Something to do to jobs, for {@code Worker.control}. Later releases may add kinds. */
public interface Control {
  /**
   * Stops an unfinished job, and its running call, until a person resumes it. Its {@code finally}
   * steps run, but nothing is undone.
   */
  record Abort(String reason) implements Control {}

  /** As {@link Abort}, and undoes the steps that have begun. It also applies to an aborted job. */
  record AbortAndUndo(String reason) implements Control {}

  /**
   * Aborts a job without its clean-up, stops a clean-up that is under way, or gives up one that has
   * failed.
   */
  record AbortWithoutCleanup(String reason) implements Control {}

  /** Holds a job at its next checkpoint. */
  record Pause() implements Control {}

  /**
   * Continues a paused, aborted or failed job where it stood, with fresh attempts. If a part of its
   * clean-up has failed, this tries the unfinished parts again instead. After any other clean-up it
   * is refused.
   */
  record Resume() implements Control {}

  /** As {@link Resume}, also if the job's {@code finally} steps have run. Refused after an undo. */
  record ResumeInPlace() implements Control {}

  /** Runs a job again from its first step, with its original input. */
  record Restart() implements Control {}

  /** Runs a job again from this step, with its current data. */
  record RestartAt(String step) implements Control {}

  /**
   * Runs only the failed items of a loop again, and then puts the job back where it stood.
   *
   * @param step null for the last loop that has failed items
   */
  record RestartFailedItems(@Nullable String step) implements Control {}

  /**
   * Changes where an unfinished job stands in the queue.
   *
   * @param priority null to leave it
   * @param at the new due time; null to leave it
   * @param now makes it due at once, and ahead of all others for one turn
   */
  record Set(@Nullable Integer priority, @Nullable Instant at, boolean now) implements Control {}

  /**
   * Removes a job that is not running, with its log.
   *
   * @param force also if others depend on it; those that still wait for it are paused
   */
  record Delete(boolean force) implements Control {}
}
