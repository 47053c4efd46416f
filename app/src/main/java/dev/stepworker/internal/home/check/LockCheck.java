package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.enqueue.LockNames;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;

/**
 * Checks a workflow's locks for what would refuse every one of its jobs, or hold up its children.
 */
final class LockCheck {
  private LockCheck() {}

  static void check(Workflow workflow, Location where) {
    for (int i = 0; i < workflow.locks().size(); i++) {
      String lock = workflow.locks().get(i);
      where.at(i).check(() -> check(lock, workflow.inputs()));
    }
  }

  /** A holder lends its lock to one child at a time, whatever the loop's width. */
  static void checkChildren(Workflow workflow, Location where, DefinitionLookup lookup) {
    for (int i = 0; i < workflow.steps().size(); i++) {
      Step step = workflow.steps().get(i);
      if (!(step.body() instanceof Body.Child child)
          || step.parallel() == 1
          || Templates.hasExpression(child.workflow())) {
        continue;
      }
      for (String lock : workflow.locks()) {
        if (!Templates.hasExpression(lock) && lookup.locksOf(child.workflow()).contains(lock)) {
          where
              .step("steps", i, step)
              .at("parallel")
              .warn(
                  "the children run one at a time, as "
                      + Texts.quote(child.workflow())
                      + " has this workflow's lock "
                      + Texts.quote(lock)
                      + " too: leave that lock off the child");
        }
      }
    }
  }

  private static void check(String lock, List<Field> inputs) {
    if (!Templates.hasExpression(lock)) {
      LockNames.check(lock);
      return;
    }
    Templates.check(lock, true);
    List<String> names = inputs.stream().map(Field::name).toList();
    for (Selection read : Templates.selections(lock)) {
      List<String> path = read.path();
      if (!LockNames.VARIABLES.contains(path.get(0))) {
        throw new BadInputException(
            "there is no '"
                + path.get(0)
                + "' here: a lock is worked out before the job exists, and sees only data and"
                + " globals");
      }
      boolean readsInput = path.get(0).equals("data") && path.size() > 1 && !names.isEmpty();
      if (readsInput && !names.contains(path.get(1))) {
        throw new BadInputException(
            "a lock sees only the job's inputs, and there is none named '"
                + path.get(1)
                + "'"
                + Names.choices(path.get(1), names));
      }
    }
  }
}
