package dev.stepworker.internal.engine;

import dev.stepworker.internal.reason.ControlOutcome;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.ExplainedSchedule;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Asks the engine's parts for their answers with the reasons as values. */
public record EngineExplanations(Engine engine) implements Explanations {
  @Override
  public ExplainedJob job(long id) {
    return engine.queries().explainedJob(id);
  }

  @Override
  public List<ExplainedJob> jobs(JobFilter filter, int limit) {
    return engine.queries().explainedJobs(engine.checked(filter), limit);
  }

  @Override
  public Map<Long, NotUndone> notUndone(JobFilter filter) {
    return engine.queries().notUndone(engine.checked(filter));
  }

  @Override
  public List<ExplainedSchedule> schedules(Instant since, int count) {
    return engine.schedules().explained(since, count);
  }

  @Override
  public ControlOutcome control(JobFilter filter, Control control) {
    return engine.controls().outcome(engine.checked(filter), control, false);
  }

  @Override
  public ControlOutcome dryRun(JobFilter filter, Control control) {
    return engine.controls().outcome(engine.checked(filter), control, true);
  }
}
