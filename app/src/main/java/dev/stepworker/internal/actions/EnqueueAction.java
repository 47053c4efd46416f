package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.actions.parameter.ActionParameters;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

final class EnqueueAction implements Action {
  @Override
  public String name() {
    return "enqueue";
  }

  @Override
  public String label() {
    return "Start a job";
  }

  @Override
  public String group() {
    return "Jobs";
  }

  @Override
  public String description() {
    return "Creates another job, exactly once, with this step's checkpoint.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(
        Field.of("workflow", FieldType.STRING).label("Workflow"),
        Field.of("data", FieldType.mapOf(FieldType.JSON)).label("Inputs").defaultValue(Map.of()),
        Field.of("priority", FieldType.INT).label("Priority").optional(),
        Field.of("at", FieldType.TIME).label("Not before").optional(),
        Field.of("delay", FieldType.DURATION).label("Delay").optional(),
        Field.of("tags", FieldType.listOf(FieldType.STRING)).label("Tags").defaultValue(List.of()),
        Field.of("key", FieldType.STRING).label("Key").optional(),
        Field.of("key-for", FieldType.DURATION).label("Keep the key for").optional(),
        Field.of("after", FieldType.JSON)
            .label("After these jobs")
            .description("A job's id, or a list of them.")
            .optional(),
        Field.of("paused", FieldType.BOOL).label("Create it paused").defaultValue(false));
  }

  @Override
  public Outcome run(Job job, Use use) {
    Data with = use.parameters();
    Workflow workflow = ((StepContext) job).definitions().workflow(with.getString("workflow"));
    NewJob next =
        NewJob.of(workflow.name())
            .with(Fields.spelled(workflow.inputs(), Json.object(with.get("data"))));
    if (with.has("priority")) {
      next = next.priority(ActionParameters.integer(with.getNumber("priority")));
    }
    if (with.has("at")) {
      next = next.at(Instant.parse(with.getString("at")));
    }
    if (with.has("delay")) {
      next = next.delay(Durations.parse(with.getString("delay")));
    }
    for (Object tag : with.get("tags", List.class)) {
      next = next.tag(tag.toString());
    }
    if (with.has("key")) {
      next = next.key(with.getString("key"));
    }
    if (with.has("key-for")) {
      next = next.keyFor(Durations.parse(with.getString("key-for")));
    }
    Object after = with.get("after");
    for (Object id : after instanceof List<?> ids ? ids : Stream.ofNullable(after).toList()) {
      if (!(id instanceof Long number)) {
        throw new BadInputException("'after' takes a job's id, or a list of them");
      }
      next = next.after(number);
    }
    job.enqueue(with.getBoolean("paused") ? next.paused() : next);
    return Outcome.done();
  }
}
