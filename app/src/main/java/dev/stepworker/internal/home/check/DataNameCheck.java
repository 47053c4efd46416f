package dev.stepworker.internal.home.check;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.actions.BuiltInActions;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Warns of an expression that reads a name which the job's data cannot have. That is known only if
 * the workflow declares inputs, and only up to the first step that may set any name, as a script
 * may.
 */
final class DataNameCheck {
  private final Set<String> known = new LinkedHashSet<>();

  private DataNameCheck() {}

  static void check(Workflow workflow, Location definition) {
    if (workflow.inputs().isEmpty()
        || workflow.setup().isPresent()
        || workflow.shutdown().isPresent()
        || !definition.isDefinitionSound()) {
      return;
    }
    DataNameCheck check = new DataNameCheck();
    workflow.inputs().forEach(input -> check.known.add(input.name()));
    for (int i = 0; i < workflow.steps().size(); i++) {
      Step step = workflow.steps().get(i);
      if (!check.step(step, definition.step("steps", i, step))) {
        return;
      }
    }
  }

  /** Gives whether the names are still known after the step. */
  private boolean step(Step step, Location where) {
    if (step.when().orElse(null) instanceof Guard.Cel cel) {
      reads(Expressions.selections(cel.expression()), where.at("if"));
    }
    // A step that is called again sees what its earlier calls have set.
    boolean repeats = step.source().isPresent() || step.repeatWhile().isPresent();
    if (!repeats) {
      templates(step.env(), where.at("env"));
      templates(step.dir().orElse(null), where.at("dir"));
      if (step.body() instanceof Body.Approve approval) {
        templates(approval.prompt(), where.at("approve").at("prompt"));
      } else if (step.body() instanceof Body.Uses uses) {
        templates(uses.with(), where.at("with"));
      }
    }
    step.saveAs().ifPresent(known::add);
    if (step.body() instanceof Body.Uses uses && uses.action().equals("set")) {
      known.addAll(uses.with().keySet());
    }
    return step.source().isEmpty() && !mayRunOwnCode(step);
  }

  private static boolean mayRunOwnCode(Step step) {
    Body body = step.body();
    boolean builtIn =
        body instanceof Body.Uses uses
            ? BuiltInActions.named(uses.action()).isPresent()
            : body instanceof Body.Sleep
                || body instanceof Body.WaitFor
                || body instanceof Body.Approve;
    return !builtIn
        || step.when().orElse(null) instanceof Guard.Code
        || step.repeatWhile().orElse(null) instanceof Guard.Code;
  }

  private void templates(@Nullable Object value, Location where) {
    if (value instanceof String text && Templates.hasExpression(text)) {
      reads(Templates.selections(text), where);
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((key, inner) -> templates(inner, where.at(String.valueOf(key))));
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        templates(list.get(i), where.at(i));
      }
    }
  }

  private void reads(List<Selection> selections, Location where) {
    List<Selection> ofData =
        selections.stream().filter(each -> each.path().get(0).equals("data")).toList();
    // An expression that tests for a name, or looks at all the data, may allow for its absence.
    if (ofData.stream().anyMatch(each -> each.isTest() || each.path().size() == 1)) {
      return;
    }
    ofData.stream()
        .map(each -> each.path().get(1))
        .filter(name -> !known.contains(name))
        .distinct()
        .forEach(
            name ->
                where.warn(
                    "the data has no "
                        + Texts.quote(name)
                        + " here, as it is no input and no earlier step sets it"
                        + Names.choices(name, known)));
  }
}
