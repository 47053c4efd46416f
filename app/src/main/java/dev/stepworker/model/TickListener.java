package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * Is told what a tick does. Its methods are called from several threads, and must be quick. By
 * default they do nothing.
 */
public interface TickListener {
  /**
   * One line that a person should see: a job failed for good or ended with failed items, or a
   * problem is new or over.
   */
  default void notice(String line) {}

  /** A job's turn has ended, leaving it in this state at this step. */
  default void turnEnded(long id, String workflow, JobState state, @Nullable String step) {}
}
