package dev.stepworker.internal.value;

import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.util.ArrayList;
import java.util.List;

/** Lists every step that a definition may run, clean-up included. An undo follows its step. */
public final class AllSteps {
  private AllSteps() {}

  public static List<Step> of(Workflow workflow) {
    return of(workflow.steps(), workflow.onEnd());
  }

  public static List<Step> of(Rule rule) {
    return of(rule.then(), rule.otherwise());
  }

  private static List<Step> of(List<Step> first, List<Step> second) {
    List<Step> all = new ArrayList<>();
    for (List<Step> steps : List.of(first, second)) {
      for (Step step : steps) {
        all.add(step);
        step.undo().ifPresent(all::add);
      }
    }
    return all;
  }
}
