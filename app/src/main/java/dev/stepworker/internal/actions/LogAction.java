package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import java.util.List;

final class LogAction implements Action {
  @Override
  public String name() {
    return "log";
  }

  @Override
  public String label() {
    return "Write to the log";
  }

  @Override
  public String group() {
    return "Jobs";
  }

  @Override
  public String description() {
    return "Adds a line to the job's log.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(Field.of("message", FieldType.STRING).label("Message"));
  }

  @Override
  public Outcome run(Job job, Use use) {
    job.log(use.parameters().getString("message"));
    return Outcome.done();
  }
}
