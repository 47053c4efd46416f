package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.WorkflowValidator;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.settings.NotifyReader;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one workflow file, through the same builders that Java uses. */
public final class WorkflowReader {
  private final YamlSchema<Workflow.Builder> keys =
      new YamlSchema<Workflow.Builder>()
          .key("title", (builder, value) -> builder.title(value.text()))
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
          .set("lock", WorkflowReader::locks)
          .key("own-place", (builder, value) -> builder.ownPlace(value.bool()))
          .key("eager", (builder, value) -> builder.eager(value.bool()))
          .set("env", WorkflowReader::env)
          .key("dir", (builder, value) -> builder.dir(value.text()))
          .set("retry", this::retry)
          .key("give-up-after", (builder, value) -> builder.giveUpAfter(value.duration()))
          .key("slow-after", (builder, value) -> builder.slowAfter(value.duration()))
          .key("ping", (builder, value) -> builder.ping(value.text()))
          .set("schedule", this::schedule)
          .key("notify", (builder, value) -> builder.notify(NotifyReader.read(value)))
          .set("steps", this::steps)
          .set("finally", (builder, value) -> stepReader().readNamed(value, builder::onEnd));

  private final LoadContext context;
  private final DefinitionLookup lookup;
  private final List<Field> inputs = new ArrayList<>();
  private final ProblemCollector report;
  private Retry retry = Retry.defaults();
  private @Nullable StepReader stepReader;
  private boolean hasSteps;

  private WorkflowReader(LoadContext context, DefinitionLookup lookup, ProblemCollector report) {
    this.lookup = lookup;
    this.report = report;
    this.context = context;
  }

  public static LoadResult<Workflow> read(
      String name, Path file, LoadContext context, DefinitionLookup lookup) {
    return new WorkflowReader(context, lookup, context.report(file)).read(name, file);
  }

  /** Reads only the file's inputs and locks, into a workflow that is otherwise a stand-in. */
  public static LoadResult<Workflow> readInputsAndLocks(
      Path file, LoadContext context, DefinitionLookup lookup) {
    ProblemCollector report = context.report(file);
    Workflow.Builder builder =
        Workflow.named(StandIn.NAME).step(Step.script(StandIn.NAME, StandIn.NAME));
    Map<String, YamlNode> entries = YamlFile.entries(file, report);
    YamlNode locks = entries.get("lock");
    if (locks != null) {
      locks.check(yaml -> locks(builder, yaml));
    }
    YamlNode inputs = entries.get("inputs");
    if (inputs != null) {
      inputs.check(yaml -> new WorkflowReader(context, lookup, report).inputs(builder, yaml));
    }
    return LoadResult.of(builder.build(), report);
  }

  private LoadResult<Workflow> read(String name, Path file) {
    Workflow.Builder builder = report.named(name, WorkflowValidator::named);
    Map<String, YamlNode> entries = YamlFile.entries(file, report);
    keys.apply(builder, entries);
    if (!entries.containsKey("steps")
        && (entries.isEmpty() ? report.isClean() : keys.knowsAll(entries))) {
      report.add("there are no steps: add 'steps', with at least one");
    }
    if (!hasSteps) {
      // The builder needs a step, and the other keys should still be checked.
      builder.step(Step.script(StandIn.NAME, StandIn.NAME));
    }
    Workflow workflow = builder.build();
    WorkflowValidator.check(workflow, YamlLocation.of(entries, report), context, lookup);
    return LoadResult.of(workflow, report);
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
    builder.schedule(new ScheduleReader(context, inputs).read(yaml));
  }

  private static void locks(Workflow.Builder builder, YamlNode yaml) {
    yaml.oneOrMore().forEach(lock -> lock.attempt(each -> builder.lock(each.text())));
  }

  private static void env(Workflow.Builder builder, YamlNode yaml) {
    yaml.map().forEach((name, text) -> text.attempt(value -> builder.env(name, value.text())));
  }

  private void retry(Workflow.Builder builder, YamlNode yaml) {
    retry = StepKeys.retry(retry, yaml);
    builder.retry(retry);
  }

  private void steps(Workflow.Builder builder, YamlNode yaml) {
    if (yaml.list().isEmpty()) {
      throw new BadInputException("there are none: add at least one");
    }
    stepReader().readNamed(yaml, builder::step);
    hasSteps = true;
  }

  /** One for all lists, so that the names of its stand-ins differ. */
  private StepReader stepReader() {
    if (stepReader == null) {
      stepReader = new StepReader(retry, context, lookup, report);
    }
    return stepReader;
  }
}
