package dev.stepworker.internal.home.check;

import dev.stepworker.api.Action;
import dev.stepworker.api.Body;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.Guard;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleSteps;
import dev.stepworker.internal.home.load.VisibleVariables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks the built steps of a workflow or a rule. Each key's checks stand here, once. */
final class StepValidator {
  private final List<Field> inputs;
  private final LoadContext context;
  private final DefinitionLookup lookup;

  StepValidator(List<Field> inputs, LoadContext context, DefinitionLookup lookup) {
    this.inputs = inputs;
    this.context = context;
    this.lookup = lookup;
  }

  /** Checks the list of steps that {@code parent} has under the key, with their undos. */
  void check(String key, List<Step> steps, Location parent) {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Location where = parent.step(key, i, step);
      StepWarnings.check(step, where);
      seeing(new VisibleSteps(steps, i, false, where::warnAtText)).check(step, where);
      if (step.undo().isPresent()) {
        StepWarnings.checkUndo(step, where.at("undo"));
        checkCleanup(step.undo().get(), where.at("undo"), steps, steps.size());
      }
    }
  }

  void checkFinally(Workflow workflow, Location parent) {
    List<Step> all = new ArrayList<>(workflow.steps());
    all.addAll(workflow.onEnd());
    for (int i = 0; i < workflow.onEnd().size(); i++) {
      Step step = workflow.onEnd().get(i);
      checkCleanup(step, parent.step("finally", i, step), all, workflow.steps().size() + i);
    }
  }

  private void checkCleanup(Step step, Location where, List<Step> all, int seen) {
    StepWarnings.checkCleanup(step, where);
    StepWarnings.check(step, where);
    seeing(new VisibleSteps(all, seen, true, where::warnAtText)).check(step, where);
  }

  private StepValidator seeing(VisibleSteps steps) {
    return new StepValidator(inputs, context.withSteps(steps), lookup);
  }

  private void check(Step step, Location where) {
    VisibleVariables inCall = context.visible().inCall(step, false);
    where.check("dir", step.dir(), inCall::template);
    where.at("env").checkTemplates(step.env(), context.visible().inCall(step, true));
    StepWarnings.missingSecrets(step.env(), where.at("env"), context.secrets());
    where.check(
        "for-each",
        step.source(),
        source -> SourceCheck.check(source, where.at("for-each"), context, lookup));
    where.check("if", step.when(), guard -> guard(guard, context.visible()));
    where.check("while", step.repeatWhile(), guard -> guard(guard, inCall));
    where.check("filter", step.filter(), guard -> guard(guard, inCall));
    if (step.retryItems() && step.onError() != OnError.CONTINUE) {
      where
          .at("retry-items")
          .error(
              "retry-items needs 'on-error: continue'; without that, a failed item is retried"
                  + " anyway: add it, or remove retry-items");
    }
    body(step, where);
  }

  private void body(Step step, Location where) {
    if (step.body() instanceof Body.Sleep sleep) {
      where.at("sleep").check(() -> context.visible().duration(sleep.duration()));
    } else if (step.body() instanceof Body.Uses uses) {
      where.at("uses").check(() -> action(step, uses, where));
    } else if (step.body() instanceof Body.WaitFor wait) {
      waitFor(wait, where.at("wait-for"));
    } else if (step.body() instanceof Body.Approve approval) {
      approval(step, approval, where.at("approve"));
    } else if (step.body() instanceof Body.Child child) {
      child(step, child, where);
    } else if (step.body() instanceof Body.Steps inner) {
      innerSteps(step, inner.steps(), where);
    }
  }

  private void child(Step step, Body.Child child, Location where) {
    VisibleVariables inCall = context.visible().inCall(step, false);
    List<Field> declared = new ArrayList<>();
    if (Templates.hasExpression(child.workflow())) {
      where.at("workflow").checkTemplates(child.workflow(), inCall);
    } else {
      where.at("workflow").check(() -> declared.addAll(lookup.inputsOf(child.workflow())));
    }
    ParameterCheck.of(child, declared, inCall.item(), context).checkAll(child.with(), where);
  }

  private void innerSteps(Step loop, List<Step> steps, Location parent) {
    StepValidator inside = new StepValidator(inputs, context.withItem(), lookup);
    InnerStepCheck fitness = new InnerStepCheck(loop);
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Location where = parent.step("do", i, step);
      fitness.check(step, where);
      inside.check(step, where);
    }
  }

  private void approval(Step step, Body.Approve approval, Location where) {
    where.at("prompt").check(() -> context.visible().template(approval.prompt()));
    for (Field field : approval.fields()) {
      where.at("fields").at(field.name()).check(() -> lookup.types().requireKnown(field.type()));
    }
    if (!approval.fields().isEmpty() && step.saveAs().isEmpty()) {
      where
          .at("fields")
          .warn(
              StepWarnings.noEffect(
                  "fields", "nothing keeps their values: add save-as to the step"));
    }
  }

  private void action(Step step, Body.Uses uses, Location where) {
    Action action = lookup.action(uses.action());
    if (step.saveAs().isPresent() && action.result().isEmpty()) {
      where.at("save-as").error("'" + action.name() + "' has no result to save: remove save-as");
    }
    Location with = where.at("with");
    if (!where.isUnreadable("with")) {
      Location target = uses.with().isEmpty() ? where.at("uses") : with;
      TargetCheck.check(action.name(), uses.with(), target, context, lookup);
    }
    Map<String, @Nullable Object> plain =
        ParameterCheck.of(action, context.visible().inCall(step, false).item(), context)
            .checkAll(uses.with(), where);
    StepWarnings.missingSecrets(plain, with, context.secrets());
  }

  private void waitFor(Body.WaitFor wait, Location where) {
    List<EventType> known = new ArrayList<>();
    where.at("event").check(() -> known.add(lookup.event(wait.event())));
    where.check(
        "if",
        Optional.ofNullable(wait.condition()),
        condition -> {
          context.visible().withEvents(known).condition(condition);
          if (!known.isEmpty() && !inputs.isEmpty()) {
            StepWarnings.neverEqual(condition, known.get(0), inputs).forEach(where::warn);
          }
        });
  }

  private static void guard(Guard guard, VisibleVariables visible) {
    if (guard instanceof Guard.Cel cel) {
      visible.condition(cel.expression());
    }
  }
}
