package dev.stepworker.internal.home.check;

import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.rules.RuleTyping;
import dev.stepworker.internal.rules.TypeError;
import java.util.List;

/**
 * The validators' last pass: reports the expressions that do not fit the declared types. It needs
 * every name to be known, so it runs only on a definition that has no other error.
 */
public final class TypeCheck {
  private final Definitions definitions;

  public TypeCheck(Definitions definitions) {
    this.definitions = definitions;
  }

  void rule(Rule rule, Location where) {
    if (where.isDefinitionSound()) {
      for (TypeError error : RuleTyping.check(rule, definitions)) {
        report(error, error.section().equals("else") ? rule.otherwise() : rule.then(), where);
      }
    }
  }

  void workflow(Workflow workflow, Location where) {
    // Most workflows use no declared type, and skipping this pass saves time in each tick.
    if (where.isDefinitionSound() && JobObjects.mayBeTyped(workflow)) {
      for (TypeError error : RuleTyping.check(workflow, definitions)) {
        report(
            error, error.section().equals("finally") ? workflow.onEnd() : workflow.steps(), where);
      }
    }
  }

  private static void report(TypeError error, List<Step> steps, Location definition) {
    Location around =
        error.step() < 0
            ? definition.at(error.section())
            : definition.step(error.section(), error.step(), steps.get(error.step()));
    around.holding(error.text()).error(error.message());
  }
}
