package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.schedule.Cron;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks in a plugin's workflow what the builders cannot, and YAML's readers do as they go. */
final class PluginCheck {
  private final Report report;
  private final String workflow;

  private PluginCheck(Report report, String workflow) {
    this.report = report;
    this.workflow = workflow;
  }

  static Loaded check(Catalog.Entry entry, Context context, Plugins plugins) {
    Workflow workflow = entry.workflow();
    Report report = new Report(entry.file(), context.secrets());
    PluginCheck check = new PluginCheck(report, workflow.name());
    check.each("title", workflow.title().stream(), Sight.PLAIN::template);
    check.places("", workflow.dir(), workflow.env(), false);
    List<Problem> warnings = new ArrayList<>();
    check.each(
        "schedule",
        workflow.schedule().stream(),
        schedule -> {
          for (String warning : Cron.parse(schedule.cron()).warnings()) {
            warnings.add(
                report.problem(
                    1, 1, "workflow '" + workflow.name() + "', schedule: " + warning, true));
          }
          ScheduleReader.checkData(schedule, workflow.inputs(), context);
        });
    for (Step step : workflow.steps()) {
      String where = "step '" + step.name() + "', ";
      check.places(where, step.dir(), step.env(), step.source().isPresent());
      check.each(
          where + "for-each", step.source().stream(), source -> SourceCheck.whole(source, context));
      check.each(where + "if", step.when().stream(), guard -> guard(guard, Sight.PLAIN));
      check.each(
          where + "while",
          step.repeatWhile().stream(),
          guard -> guard(guard, Sight.of(step, false)));
      if (step.body() instanceof Body.Sleep sleep) {
        check.each(where + "sleep", Stream.of(sleep.duration()), StepReader::checkedSleep);
      } else if (step.body() instanceof Body.Uses uses) {
        check.each(
            where + "uses",
            Stream.of(uses.action()),
            name ->
                check.action(
                    where,
                    step,
                    uses.with(),
                    new ActionCheck(plugins.action(name), step.source().isPresent(), context)));
      }
    }
    return report.isClean() ? new Loaded(workflow, warnings, List.of()) : Loaded.broken(report);
  }

  private void action(
      String where, Step step, Map<String, @Nullable Object> with, ActionCheck check) {
    for (String parameter : with.keySet()) {
      each(
          where + "with, " + parameter,
          Stream.of(parameter),
          name -> {
            check.type(name);
            Object value = Json.plain(with.get(name));
            check.sight().templates(value);
            check.literals(name, value);
          });
    }
    each(where + "save-as", step.saveAs().stream(), name -> check.savesResult());
    check.complete(with.keySet());
  }

  private void places(String where, Optional<String> dir, Map<String, String> env, boolean inLoop) {
    each(where + "dir", dir.stream(), new Sight(false, inLoop)::template);
    each(where + "env", env.values().stream(), new Sight(true, inLoop)::template);
  }

  private static void guard(Guard guard, Sight sight) {
    if (guard instanceof Guard.Cel cel) {
      sight.condition(cel.expression());
    }
  }

  private <T> void each(String where, Stream<T> values, Consumer<T> check) {
    values.forEach(
        value -> {
          try {
            check.accept(value);
          } catch (BadInputException e) {
            report.add("workflow '" + workflow + "', " + where + ": " + e.getMessage());
          }
        });
  }
}
