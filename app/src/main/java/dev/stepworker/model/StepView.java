package dev.stepworker.model;

/** One step of a job's workflow, and where the job stands in relation to it. */
public record StepView(String name, boolean isLong, Stage stage) {
  /** A step that was skipped counts as passed too. */
  public enum Stage {
    PASSED,
    CURRENT,
    AHEAD
  }
}
