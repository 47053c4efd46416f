package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import java.util.List;

final class AbortAction implements Action {
  @Override
  public String name() {
    return "abort";
  }

  @Override
  public String label() {
    return "Abort the job";
  }

  @Override
  public String group() {
    return "Jobs";
  }

  @Override
  public String description() {
    return "Stops the job at this step until a person resumes it.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(Field.of("reason", FieldType.STRING).label("Reason"));
  }

  @Override
  public Outcome run(Job job, Use use) {
    return Outcome.abort(use.parameters().getString("reason"));
  }
}
