package dev.stepworker.internal.reason;

import dev.stepworker.model.Control;
import java.util.List;
import java.util.Optional;

/**
 * A job's steps that have begun and have an undo, which has not succeeded.
 *
 * @param remedy empty if {@code abort --undo} no longer applies to the job
 */
public record NotUndone(List<String> steps, Optional<Remedy.Undo> remedy) implements Reason {
  @Override
  public String text(Wording words) {
    return fact()
        + remedy
            .map(undo -> "; to undo " + (steps.size() == 1 ? "it: " : "them: ") + words.howTo(undo))
            .orElse("");
  }

  /** Such as {@code step charge is not undone}. */
  public String fact() {
    return (steps.size() == 1 ? "step " : "steps ")
        + String.join(", ", steps)
        + (steps.size() == 1 ? " is" : " are")
        + " not undone";
  }

  /** For a job that has since been deleted, or restarted from the beginning. */
  public String forGood() {
    return fact() + ", and never will be";
  }

  /** Whether the control makes a job forget the steps that it has run. */
  public static boolean isLostBy(Control control) {
    return control instanceof Control.Restart || control instanceof Control.Delete;
  }
}
