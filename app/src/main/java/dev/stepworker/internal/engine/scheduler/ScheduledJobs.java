package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the job for an occurrence, in the same way for a tick and for a backfill. */
public final class ScheduledJobs {
  private ScheduledJobs() {}

  /** The workflow's schedule. Refuses a workflow that has none. */
  public static Schedule scheduleOf(Workflow workflow) {
    return workflow
        .schedule()
        .orElseThrow(
            () ->
                new BadInputException(
                    "workflow "
                        + Texts.quote(workflow.name())
                        + " has no schedule: give it one, such as schedule: \"30 2 * * *\""));
  }

  static JobInsert draft(EngineContext context, Workflow workflow, Instant occurrence) {
    NewJob job = NewJob.of(workflow.name()).with(scheduleOf(workflow).data());
    JobInsert insert =
        NewJobValidator.check(context, job, context.home(), "cron").scheduled(occurrence);
    // The title may name the occurrence.
    Map<String, @Nullable Object> known =
        Scopes.unstoredJob(workflow.name(), workflow.priority(), insert.invoker());
    known.put("scheduled_for", Times.utc(occurrence));
    JobData data = new JobData(Json.parseObject(insert.data()));
    return insert.with(
        Scopes.title(context, workflow, () -> known, data, insert.title()), insert.data());
  }
}
