package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * One step of a job's workflow, and where the job stands in relation to it.
 *
 * @param outcome {@code done}, {@code failed}, {@code skipped} or {@code undone}; null if it has
 *     not ended. A step that release 0.1.0 passed has null or {@code done}
 * @param error why it failed, also if it was undone since
 * @param timing null if it has not begun or was skipped, and if release 0.1.0 began the job
 */
public record StepView(
    String name,
    boolean isLong,
    Stage stage,
    @Nullable String outcome,
    @Nullable String error,
    @Nullable StepTiming timing) {
  /** A step without an outcome. */
  public StepView(String name, boolean isLong, Stage stage) {
    this(name, isLong, stage, null, null, null);
  }

  /** A step that was skipped counts as passed too. */
  public enum Stage {
    PASSED,
    CURRENT,
    AHEAD
  }
}
