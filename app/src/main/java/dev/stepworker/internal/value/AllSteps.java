package dev.stepworker.internal.value;

import dev.stepworker.api.Body;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.util.ArrayList;
import java.util.List;

/**
 * Lists every step that a definition may run, clean-up included. A step is followed by those of its
 * {@code do}, and then by its undo.
 */
public final class AllSteps {
  private AllSteps() {}

  public static List<Step> of(Workflow workflow) {
    return of(workflow.steps(), workflow.onEnd());
  }

  public static List<Step> of(Rule rule) {
    return of(rule.then(), rule.otherwise());
  }

  /** The steps of a loop's {@code do}. Empty for any other step. */
  public static List<Step> inside(Step step) {
    return step.body() instanceof Body.Steps inner ? inner.steps() : List.of();
  }

  /** A step of a loop's {@code do}, with the loop's shell if it is a script that has none. */
  public static Step withShellOf(Step loop, Step inner) {
    return inner.body() instanceof Body.Script && inner.shell().isEmpty()
        ? loop.shell().map(inner::shell).orElse(inner)
        : inner;
  }

  private static List<Step> of(List<Step> first, List<Step> second) {
    List<Step> all = new ArrayList<>();
    for (List<Step> steps : List.of(first, second)) {
      for (Step step : steps) {
        all.add(step);
        all.addAll(inside(step));
        step.undo().ifPresent(all::add);
      }
    }
    return all;
  }
}
