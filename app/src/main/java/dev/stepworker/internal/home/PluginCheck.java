package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Checks in a plugin's workflow what the builders cannot, and YAML's readers do as they go. */
final class PluginCheck {
  private final Report report;
  private final String workflow;

  private PluginCheck(Report report, String workflow) {
    this.report = report;
    this.workflow = workflow;
  }

  static Loaded check(Catalog.Entry entry, Context context) {
    Workflow workflow = entry.workflow();
    Report report = new Report(entry.file(), context.secrets());
    PluginCheck check = new PluginCheck(report, workflow.name());
    check.each("title", workflow.title().stream(), text -> Templates.check(text, false));
    check.places("", workflow.dir(), workflow.env());
    for (Step step : workflow.steps()) {
      String where = "step '" + step.name() + "', ";
      check.places(where, step.dir(), step.env());
      check.each(where + "if", step.when().stream(), PluginCheck::guard);
      check.each(where + "while", step.repeatWhile().stream(), PluginCheck::guard);
      if (step.body() instanceof Body.Sleep sleep) {
        check.each(where + "sleep", Stream.of(sleep.duration()), StepReader::checkedSleep);
      }
    }
    return report.isClean() ? new Loaded(workflow, List.of(), List.of()) : Loaded.broken(report);
  }

  private void places(String where, Optional<String> dir, Map<String, String> env) {
    each(where + "dir", dir.stream(), text -> Templates.check(text, false));
    each(where + "env", env.values().stream(), text -> Templates.check(text, true));
  }

  private static void guard(Guard guard) {
    if (guard instanceof Guard.Cel cel) {
      Expressions.check(cel.expression(), false);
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
