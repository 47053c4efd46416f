package dev.stepworker.internal.steps;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.Templates;
import java.util.Map;
import java.util.Optional;

/** Gives an undo those of its step's {@code dir}, {@code env} and {@code shell} that it lacks. */
public final class UndoSettings {
  private UndoSettings() {}

  /** The step's undo as it runs. Empty if the step has none. */
  public static Optional<Step> undoOf(Step step) {
    return step.undo().map(undo -> inherit(step, undo));
  }

  /** Whether the undo would run in its step's folder, but for that folder being the item's. */
  public static boolean losesDir(Step step) {
    return step.dir().isPresent() && undoOf(step).filter(undo -> undo.dir().isEmpty()).isPresent();
  }

  private static Step inherit(Step step, Step own) {
    Step undo = own;
    if (own.dir().isEmpty()) {
      undo = step.dir().filter(dir -> !needsItem(step, dir)).map(own::dir).orElse(own);
    }
    for (Map.Entry<String, String> variable : step.env().entrySet()) {
      if (!own.env().containsKey(variable.getKey()) && !needsItem(step, variable.getValue())) {
        undo = undo.env(variable.getKey(), variable.getValue());
      }
    }
    boolean lacksProgram =
        own.shell().isEmpty()
            && own.body() instanceof Body.Script script
            && !script.text().startsWith("#!");
    return lacksProgram ? step.shell().map(undo::shell).orElse(undo) : undo;
  }

  /** A loop's undo runs once, without an item. */
  private static boolean needsItem(Step step, String template) {
    try {
      return step.source().isPresent()
          && Templates.selections(template).stream()
              .anyMatch(read -> read.path().get(0).equals("item"));
    } catch (BadInputException e) {
      // The validator reports a broken expression at the step itself.
      return false;
    }
  }
}
