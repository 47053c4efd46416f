package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.Data;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Outcome;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;

final class EmitAction implements Action {
  @Override
  public String name() {
    return "emit";
  }

  @Override
  public String label() {
    return "Emit an event";
  }

  @Override
  public String group() {
    return "Jobs";
  }

  @Override
  public String description() {
    return "Emits an event, exactly once, with this step's checkpoint.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(
        Field.of("event", FieldType.STRING).label("Event"),
        Field.of("data", FieldType.mapOf(FieldType.JSON)).label("Fields").defaultValue(Map.of()),
        Field.of("key", FieldType.STRING).label("Key").optional());
  }

  @Override
  public Outcome run(Job job, Use use) {
    Data with = use.parameters();
    EventType type = ((StepContext) job).definitions().rules().event(with.getString("event"));
    NewEvent event =
        NewEvent.of(type.name()).with(Fields.spelled(type.fields(), Json.object(with.get("data"))));
    job.emit(with.has("key") ? event.key(with.getString("key")) : event);
    return Outcome.done();
  }
}
