package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.Field;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import java.util.List;

final class SetAction implements Action {
  @Override
  public String name() {
    return "set";
  }

  @Override
  public String label() {
    return "Set data";
  }

  @Override
  public String group() {
    return "Jobs";
  }

  @Override
  public String description() {
    return "Stores each parameter in the job's data, under its name.";
  }

  @Override
  public List<Field> parameters() {
    return List.of();
  }

  @Override
  public Outcome run(Job job, Use use) {
    job.data().setAll(use.parameters().toMap());
    return Outcome.done();
  }
}
