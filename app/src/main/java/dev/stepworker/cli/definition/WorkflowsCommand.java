package dev.stepworker.cli.definition;

import dev.stepworker.Worker;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.cli.terminal.TextTable;
import dev.stepworker.cli.terminal.TextTable.Cell;
import dev.stepworker.internal.value.AllSteps;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "List the workflows, or describe one with its inputs.")
public final class WorkflowsCommand extends ShowingCommand {
  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The workflow to describe.")
  @Nullable String name;

  @Override
  public int run(CommandSession session) {
    Worker worker = session.worker();
    if (name != null) {
      Workflow workflow = worker.workflow(name);
      session
          .out()
          .lines(json ? List.of(Json.pretty(json(workflow))) : describe(session, workflow));
      return ExitCode.OK;
    }
    List<Workflow> all = worker.workflows();
    session
        .out()
        .lines(
            json
                ? List.of(Json.pretty(all.stream().map(WorkflowsCommand::json).toList()))
                : list(session, all));
    if (!Worker.checkFiles(session.home()).stream().allMatch(Problem::warning)) {
      session.complain(
          "some definitions are broken, and are not listed: see '"
              + session.suggest("check")
              + "'");
    }
    return ExitCode.OK;
  }

  private static List<String> list(CommandSession session, List<Workflow> all) {
    if (all.isEmpty()) {
      return List.of(
          "No workflows in " + session.home().resolve("workflows") + ".",
          "'" + session.suggest("init") + "' writes a sample.");
    }
    TextTable table = new TextTable("NAME", "STEPS", "INPUTS", "DESCRIPTION");
    for (Workflow workflow : all) {
      table.add(
          Cell.of(workflow.name()),
          Cell.of(workflow.steps().size()),
          Cell.of(String.join(", ", workflow.inputs().stream().map(Field::name).toList())),
          Cell.of(workflow.description()));
    }
    return table.lines(session.screen(), session.screen().size().columns());
  }

  private static List<String> describe(CommandSession session, Workflow workflow) {
    Screen screen = session.screen();
    int columns = screen.size().columns();
    List<String> lines = new ArrayList<>(List.of(screen.paint(Screen.Style.BOLD, workflow.name())));
    workflow
        .description()
        .lines()
        .forEach(line -> lines.addAll(TerminalText.wrap(TerminalText.safe(line), columns)));
    if (!workflow.tags().isEmpty()) {
      lines.add("Tags: " + TerminalText.safe(String.join(", ", workflow.tags())));
    }
    workflow.concurrency().ifPresent(jobs -> lines.add("Concurrency: " + jobs));
    if (!workflow.locks().isEmpty()) {
      lines.add("Locks: " + TerminalText.safe(String.join(", ", workflow.locks())));
    }
    if (workflow.hasOwnPlace()) {
      lines.add("Own place: yes");
    }
    if (workflow.isEager()) {
      lines.add("Eager: yes");
    }
    StringBuilder usage = new StringBuilder("run " + workflow.name());
    TextTable inputs = new TextTable("INPUT", "TYPE", "DEFAULT", "DESCRIPTION");
    for (Field field : workflow.inputs()) {
      String fallback =
          field.defaultValue().map(value -> Json.text(Json.plain(value))).orElse("(none)");
      inputs.add(
          Cell.of(field.name()),
          Cell.of(field.type()),
          Cell.of(field.isRequired() ? "(required)" : fallback),
          Cell.of(FieldFormatter.about(field)));
      if (field.isRequired()) {
        usage
            .append(' ')
            .append(field.name())
            .append('=')
            .append(field.type().name().toUpperCase(Locale.ROOT));
      }
    }
    if (!workflow.inputs().isEmpty()) {
      lines.add("");
      lines.addAll(inputs.lines(screen, columns));
    }
    TextTable steps = new TextTable("STEP", "KIND", "RATE");
    for (Step step : AllSteps.of(workflow)) {
      steps.add(Cell.of(step.name()), Cell.of(kind(workflow, step)), Cell.of(rate(step)));
    }
    lines.add("");
    lines.addAll(steps.lines(screen, columns));
    lines.addAll(List.of("", "Run it with: " + session.suggest(usage.toString())));
    return lines;
  }

  private static String kind(Workflow workflow, Step step) {
    if (workflow.steps().contains(step)) {
      String width = step.parallel() > 1 ? ", " + step.parallel() + " at once" : "";
      String kind = step.isLong() ? "long" : "instant";
      return childWorkflow(step).map(child -> "starts " + child).orElse(kind) + width;
    }
    for (Step loop : workflow.steps()) {
      if (AllSteps.inside(loop).contains(step)) {
        return "in " + loop.name();
      }
    }
    return workflow.onEnd().contains(step) ? "finally" : "undo";
  }

  private static Optional<String> childWorkflow(Step step) {
    return step.body() instanceof Body.Child child
        ? Optional.of(child.workflow())
        : Optional.empty();
  }

  private static @Nullable String rate(Step step) {
    return step.rate()
        .map(rate -> rate.calls() + "/" + Durations.format(rate.period()))
        .orElse(null);
  }

  private static Object json(Workflow workflow) {
    return new JsonObject()
        .put("name", workflow.name())
        .put("title", workflow.title().orElse(null))
        .put("description", workflow.description())
        .put("priority", workflow.priority())
        .put("tags", workflow.tags())
        .put("concurrency", workflow.concurrency().orElse(null))
        .put("locks", workflow.locks())
        .put("own_place", workflow.hasOwnPlace())
        .put("eager", workflow.isEager())
        .put(
            "inputs",
            workflow.inputs().stream().map(field -> FieldFormatter.json(field).map()).toList())
        .put("steps", workflow.steps().stream().map(WorkflowsCommand::stepJson).toList())
        .put("finally", workflow.onEnd().stream().map(WorkflowsCommand::stepJson).toList())
        .map();
  }

  private static Object stepJson(Step step) {
    return new JsonObject()
        .put("name", step.name())
        .put("long", step.isLong())
        .put("rate", rate(step))
        .put("undo", step.undo().map(Step::name).orElse(null))
        .put("workflow", childWorkflow(step).orElse(null))
        .put("parallel", step.parallel())
        .put("do", AllSteps.inside(step).stream().map(Step::name).toList())
        .map();
  }
}
