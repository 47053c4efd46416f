package dev.stepworker.internal.engine.journal;

import org.jspecify.annotations.Nullable;

/**
 * One undo or one {@code finally} step of a clean-up.
 *
 * @param undoes the index of the run in the {@link Journal} that it undoes; null for {@code
 *     finally}
 * @param outcome null while it is under way
 * @param tolerated whether it has failed under {@code on-error: continue}
 * @param times null if it has not begun to work, or its job began under format 1
 */
public record CleanupPart(
    String name,
    @Nullable Integer undoes,
    @Nullable StepOutcome outcome,
    @Nullable String error,
    boolean tolerated,
    @Nullable StepTimes times) {

  /** Stands for what a turn does before it reaches a part. No step can have this name. */
  public static final String SETUP = "(setup)";

  public static CleanupPart begun(String name, @Nullable Integer undoes) {
    return new CleanupPart(name, undoes, null, null, false, null);
  }

  CleanupPart withTimes(StepTimes others) {
    return new CleanupPart(name, undoes, outcome, error, tolerated, others);
  }

  public boolean isUndo() {
    return undoes != null;
  }

  /** Whether it has failed in a way that fails the job. */
  public boolean hasFailed() {
    return outcome == StepOutcome.FAILED && !tolerated;
  }

  /** Whether it may have changed something. */
  public boolean hasRun() {
    return outcome != StepOutcome.SKIPPED;
  }
}
