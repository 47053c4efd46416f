package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.StepWarnings;
import dev.stepworker.internal.home.check.WorkflowValidator;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads one workflow file, through the same builders that Java uses. */
public final class WorkflowReader {
  private final YamlSchema<Workflow.Builder> keys =
      new YamlSchema<Workflow.Builder>()
          .key("title", (builder, value) -> builder.title(value.template(false)))
          .key("description", (builder, value) -> builder.description(value.text()))
          .set("inputs", this::inputs)
          .key("priority", (builder, value) -> builder.priority(value.integer()))
          .set(
              "tags",
              (builder, value) ->
                  value.oneOrMore().forEach(tag -> tag.attempt(each -> builder.tag(each.text()))))
          .set(
              "hosts",
              (builder, value) ->
                  value
                      .oneOrMore()
                      .forEach(host -> host.attempt(each -> builder.host(each.text()))))
          .key("concurrency", (builder, value) -> builder.concurrency(value.integer()))
          .set("env", WorkflowReader::env)
          .key("dir", (builder, value) -> builder.dir(value.template(false)))
          .set("retry", this::retry)
          .set("schedule", this::schedule)
          .set("steps", this::steps);

  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final List<Field> inputs = new ArrayList<>();
  private final List<Problem> warnings = new ArrayList<>();
  private Retry retry = Retry.defaults();
  private List<Problem> pipes = List.of();

  private WorkflowReader(LoadContext context, DefinitionLookup lookup) {
    this.lookup = lookup;
    this.context = context;
  }

  public static LoadResult<Workflow> read(
      String name, Path file, LoadContext context, DefinitionLookup lookup) {
    return new WorkflowReader(context, lookup).read(name, file);
  }

  private LoadResult<Workflow> read(String name, Path file) {
    ProblemCollector report = context.report(file);
    Workflow.Builder builder = report.named(name, WorkflowValidator::named);
    Map<String, YamlNode> entries = YamlFile.entries(file, report);
    keys.apply(builder, entries);
    if (!entries.containsKey("steps")
        && (entries.isEmpty() ? report.isClean() : keys.knowsAll(entries))) {
      report.add("there are no steps: add 'steps', with at least one");
    }
    if (report.isClean()) {
      Workflow workflow = builder.build();
      lookup.typeCheck().workflow(workflow, entries, report);
      for (String text : StepWarnings.missingSecrets(workflow.env(), context.secrets())) {
        warnings.add(requireNonNull(entries.get("env")).warning(text));
      }
      warnOfWaits(workflow.steps(), requireNonNull(entries.get("steps")).list());
    }
    return report.isClean()
        ? new LoadResult<>(builder.build(), List.copyOf(warnings), pipes)
        : new LoadResult<>(null, report.problems(), pipes);
  }

  private void warnOfWaits(List<Step> steps, List<YamlNode> written) {
    for (int i = 0; i < steps.size(); i++) {
      if (steps.get(i).body() instanceof Body.WaitFor wait && wait.condition() != null) {
        YamlNode place = requireNonNull(written.get(i).map().get("wait-for"));
        StepWarnings.neverEqual(wait.condition(), lookup.event(wait.event()), inputs)
            .forEach(text -> warnings.add(place.warning(text)));
      }
    }
  }

  private void inputs(Workflow.Builder builder, YamlNode yaml) {
    FieldReader fields =
        new FieldReader(context.home(), context.settings().zone(), lookup.types()::reference);
    yaml.map()
        .forEach(
            (name, field) ->
                field.attempt(value -> fields.read(name, value)).ifPresent(inputs::add));
    inputs.forEach(builder::input);
  }

  private void schedule(Workflow.Builder builder, YamlNode yaml) {
    builder.schedule(new ScheduleReader(context, inputs, warnings).read(yaml));
  }

  private static void env(Workflow.Builder builder, YamlNode yaml) {
    yaml.map()
        .forEach((name, text) -> text.attempt(value -> builder.env(name, value.template(true))));
  }

  private void retry(Workflow.Builder builder, YamlNode yaml) {
    retry = StepReader.retry(retry, yaml);
    builder.retry(retry);
  }

  private void steps(Workflow.Builder builder, YamlNode yaml) {
    if (yaml.list().isEmpty()) {
      throw new BadInputException("there are none: add at least one");
    }
    StepReader steps = new StepReader(retry, context, lookup);
    yaml.list().forEach(step -> step.attempt(value -> steps.read(value).map(builder::step)));
    pipes = steps.pipes();
    warnings.addAll(steps.warnings());
  }
}
