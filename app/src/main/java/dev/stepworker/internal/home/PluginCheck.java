package dev.stepworker.internal.home;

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
final class PluginCheck {
  private final Report report;
  private final String subject;
  private final Context context;
  private final Vocabulary vocabulary;
  private final List<Problem> warnings = new ArrayList<>();
  private final List<Problem> pipes = new ArrayList<>();

  private PluginCheck(Report report, String subject, Context context, Vocabulary vocabulary) {
    this.report = report;
    this.subject = subject;
    this.context = context;
    this.vocabulary = vocabulary;
  }

  static Loaded<Workflow> workflow(
      Workflow workflow, Report report, Context context, Vocabulary vocabulary) {
    String subject = Kind.WORKFLOW.label(workflow.name());
    PluginCheck check = new PluginCheck(report, subject, context, vocabulary);
    check.run("name", () -> WorkflowReader.named(workflow.name()));
    check.each("title", workflow.title(), context.sight()::template);
    check.places("", workflow.dir(), workflow.env(), false);
    check.each(
        "schedule",
        workflow.schedule(),
        schedule -> {
          for (String warning : Cron.parse(schedule.cron()).warnings()) {
            check.warnings.add(check.warning("schedule", warning));
          }
          ScheduleReader.checkData(schedule, workflow.inputs(), context);
        });
    workflow.steps().forEach(check::step);
    vocabulary
        .types()
        .checked(workflow, subject, workflow.inputs().stream().map(Field::type), report);
    vocabulary.typeCheck().workflow(workflow, Map.of(), report);
    return check.result(workflow);
  }

  static Loaded<Rule> rule(Rule rule, Report report, Context home, Vocabulary vocabulary) {
    String subject = Kind.RULE.label(rule.name());
    List<EventType> events = new ArrayList<>();
    PluginCheck on = new PluginCheck(report, subject, home, vocabulary);
    rule.events().forEach(name -> on.run("on", () -> events.add(vocabulary.events().get(name))));
    if (rule.events().isEmpty()) {
      report.add(subject + ": " + RuleReader.NO_EVENT);
    }
    if (rule.then().isEmpty() && rule.otherwise().isEmpty()) {
      report.add(subject + ": " + RuleReader.NO_STEPS);
    }
    Context context = home.seeing(events);
    PluginCheck check = new PluginCheck(report, subject, context, vocabulary);
    check.run("title", () -> context.sight().matching().template(rule.title()));
    check.when(rule.when());
    check.each("delay", rule.delay(), context.sight().matching()::duration);
    check.each("at", rule.at(), text -> RuleReader.time(text, context));
    check.each("debounce", rule.debounce(), context.sight().matching()::template);
    rule.then().forEach(check::step);
    rule.otherwise().forEach(check::step);
    vocabulary.typeCheck().rule(rule, Map.of(), report);
    return check.result(rule);
  }

  private <T> Loaded<T> result(T definition) {
    return report.isClean() ? new Loaded<>(definition, warnings, pipes) : Loaded.broken(report);
  }

  private Problem warning(String where, String text) {
    return report.problem(1, 1, subject + ", " + where + ": " + text, true);
  }

  private void when(When when) {
    if (when instanceof When.Cel cel) {
      run("if", () -> context.sight().matching().condition(cel.expression()));
    } else if (when instanceof When.Uses uses) {
      run(
          "if",
          () ->
              parameters(
                  "if, ",
                  uses.with(),
                  ParameterCheck.of(vocabulary.conditions().get(uses.condition()), context)));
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
    Sight sight = context.sight();
    places(where, step.dir(), step.env(), step.source().isPresent());
    each(
        where + "for-each",
        step.source(),
        source -> SourceCheck.whole(RecordUseCheck.source(source, context, vocabulary), context));
    each(where + "if", step.when(), guard -> guard(guard, sight));
    each(where + "while", step.repeatWhile(), guard -> guard(guard, sight.in(step, false)));
    if (step.body() instanceof Body.Sleep sleep) {
      run(where + "sleep", () -> sight.duration(sleep.duration()));
    } else if (step.body() instanceof Body.Uses uses) {
      run(where + "uses", () -> action(where, step, uses));
    } else if (step.body() instanceof Body.WaitFor wait) {
      run(
          where + "wait-for",
          () -> {
            EventType event = vocabulary.events().get(wait.event());
            Optional.ofNullable(wait.condition())
                .ifPresent(sight.seeing(List.of(event))::condition);
          });
    }
  }

  private void action(String where, Step step, Body.Uses uses) {
    Action action = vocabulary.actions().get(uses.action());
    each(where + "save-as", step.saveAs(), name -> ParameterCheck.savesResult(action));
    TargetCheck.check(
        action.name(),
        uses.with(),
        context,
        vocabulary,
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
            check.sight().templates(value);
            check.literals(name, value);
          });
    }
    check.complete(with.keySet());
  }

  private void places(String where, Optional<String> dir, Map<String, String> env, boolean inLoop) {
    each(where + "dir", dir, context.sight().with(false, inLoop)::template);
    env.values()
        .forEach(
            text -> run(where + "env", () -> context.sight().with(true, inLoop).template(text)));
  }

  private static void guard(Guard guard, Sight sight) {
    if (guard instanceof Guard.Cel cel) {
      sight.condition(cel.expression());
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
