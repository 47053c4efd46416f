package dev.stepworker.internal.home.check;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.schedule.Cron;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks in a plugin's definition what the builders cannot, and YAML's readers do as they go. */
public final class PluginCheck {
  private final ProblemCollector report;
  private final String subject;
  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final List<Problem> warnings = new ArrayList<>();
  private final List<Problem> pipes = new ArrayList<>();

  private PluginCheck(
      ProblemCollector report, String subject, LoadContext context, DefinitionLookup lookup) {
    this.report = report;
    this.subject = subject;
    this.context = context;
    this.lookup = lookup;
  }

  public static LoadResult<Workflow> workflow(
      Workflow workflow, ProblemCollector report, LoadContext context, DefinitionLookup lookup) {
    String subject = DefinitionKind.WORKFLOW.label(workflow.name());
    PluginCheck check = new PluginCheck(report, subject, context, lookup);
    check.run("name", () -> WorkflowValidator.named(workflow.name()));
    check.each("title", workflow.title(), context.visible()::template);
    check.places("", workflow.dir(), workflow.env(), false);
    check.each(
        "schedule",
        workflow.schedule(),
        schedule -> {
          for (String warning : Cron.parse(schedule.cron()).warnings()) {
            check.warnings.add(check.warning("schedule", warning));
          }
          WorkflowValidator.checkData(schedule, workflow.inputs(), context);
        });
    workflow.steps().forEach(check::step);
    lookup.types().checked(workflow, subject, workflow.inputs().stream().map(Field::type), report);
    lookup.typeCheck().workflow(workflow, Map.of(), report);
    return check.result(workflow);
  }

  public static LoadResult<Rule> rule(
      Rule rule, ProblemCollector report, LoadContext home, DefinitionLookup lookup) {
    String subject = DefinitionKind.RULE.label(rule.name());
    List<EventType> events = new ArrayList<>();
    PluginCheck on = new PluginCheck(report, subject, home, lookup);
    rule.events().forEach(name -> on.run("on", () -> events.add(lookup.event(name))));
    if (rule.events().isEmpty()) {
      report.add(subject + ": " + RuleValidator.NO_EVENT);
    }
    if (rule.then().isEmpty() && rule.otherwise().isEmpty()) {
      report.add(subject + ": " + RuleValidator.NO_STEPS);
    }
    LoadContext context = home.seeing(events);
    PluginCheck check = new PluginCheck(report, subject, context, lookup);
    check.run("title", () -> context.visible().matching().template(rule.title()));
    check.when(rule.when());
    check.each("delay", rule.delay(), context.visible().matching()::duration);
    check.each("at", rule.at(), text -> RuleValidator.time(text, context));
    check.each("debounce", rule.debounce(), context.visible().matching()::template);
    rule.then().forEach(check::step);
    rule.otherwise().forEach(check::step);
    lookup.typeCheck().rule(rule, Map.of(), report);
    return check.result(rule);
  }

  private <T> LoadResult<T> result(T definition) {
    return report.isClean()
        ? new LoadResult<>(definition, warnings, pipes)
        : LoadResult.broken(report);
  }

  private Problem warning(String where, String text) {
    return report.problem(1, 1, subject + ", " + where + ": " + text, true);
  }

  private void when(When when) {
    if (when instanceof When.Cel cel) {
      run("if", () -> context.visible().matching().condition(cel.expression()));
    } else if (when instanceof When.Uses uses) {
      run(
          "if",
          () ->
              parameters(
                  "if, ",
                  uses.with(),
                  ParameterCheck.of(lookup.condition(uses.condition()), context)));
    } else if (when instanceof When.All all) {
      all.parts().forEach(this::when);
    } else if (when instanceof When.Any any) {
      any.parts().forEach(this::when);
    } else if (when instanceof When.Not not) {
      when(not.part());
    } else {
      report.add(subject + ", if: make a condition with the methods of When, or add a Condition");
    }
  }

  private void step(Step step) {
    String where = "step '" + step.name() + "', ";
    StepWarnings.idleOptions(step).forEach((key, text) -> warnings.add(warning(where + key, text)));
    if (StepWarnings.needsPipefail(step)) {
      pipes.add(warning(where + "run", StepWarnings.PIPE));
    }
    VisibleVariables visible = context.visible();
    places(where, step.dir(), step.env(), step.source().isPresent());
    each(
        where + "for-each",
        step.source(),
        source -> SourceCheck.whole(RecordUseCheck.source(source, context, lookup), context));
    each(where + "if", step.when(), guard -> guard(guard, visible));
    each(where + "while", step.repeatWhile(), guard -> guard(guard, visible.in(step, false)));
    if (step.body() instanceof Body.Sleep sleep) {
      run(where + "sleep", () -> visible.duration(sleep.duration()));
    } else if (step.body() instanceof Body.Uses uses) {
      run(where + "uses", () -> action(where, step, uses));
    } else if (step.body() instanceof Body.WaitFor wait) {
      run(
          where + "wait-for",
          () -> {
            EventType event = lookup.event(wait.event());
            Optional.ofNullable(wait.condition())
                .ifPresent(visible.seeing(List.of(event))::condition);
          });
    }
  }

  private void action(String where, Step step, Body.Uses uses) {
    Action action = lookup.action(uses.action());
    each(where + "save-as", step.saveAs(), name -> ParameterCheck.savesResult(action));
    TargetCheck.check(
        action.name(),
        uses.with(),
        context,
        lookup,
        (keys, check) -> run(where + "with, " + String.join(", ", keys), check));
    parameters(where, uses.with(), ParameterCheck.of(action, step.source().isPresent(), context));
  }

  private void parameters(String where, Map<String, @Nullable Object> with, ParameterCheck check) {
    for (String name : with.keySet()) {
      run(
          where + "with, " + name,
          () -> {
            check.type(name);
            Object value = Json.plain(with.get(name));
            check.visible().templates(value);
            check.literals(name, value);
          });
    }
    check.complete(with.keySet());
  }

  private void places(String where, Optional<String> dir, Map<String, String> env, boolean inLoop) {
    each(where + "dir", dir, context.visible().with(false, inLoop)::template);
    env.values()
        .forEach(
            text -> run(where + "env", () -> context.visible().with(true, inLoop).template(text)));
  }

  private static void guard(Guard guard, VisibleVariables visible) {
    if (guard instanceof Guard.Cel cel) {
      visible.condition(cel.expression());
    }
  }

  private <T> void each(String where, Optional<T> value, Consumer<T> check) {
    value.ifPresent(present -> run(where, () -> check.accept(present)));
  }

  private void run(String where, Runnable check) {
    try {
      check.run();
    } catch (BadInputException e) {
      report.add(subject + ", " + where + ": " + e.getMessage());
    }
  }
}
