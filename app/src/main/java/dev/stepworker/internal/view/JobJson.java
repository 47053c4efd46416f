package dev.stepworker.internal.view;

import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.MachineView;
import dev.stepworker.model.Progress;
import dev.stepworker.model.Status;
import dev.stepworker.model.StepTiming;
import dev.stepworker.model.StepView;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Jobs as {@code --json} shows them. */
public final class JobJson {
  private JobJson() {}

  public static Map<String, @Nullable Object> of(Status status) {
    return new JsonObject()
        .put("counts", of(status.counts()))
        .put("jobs", status.jobs().stream().map(JobJson::of).toList())
        .time("last_tick", status.lastTick())
        .put("machines", status.machines().stream().map(JobJson::of).toList())
        .put("warnings", status.warnings())
        .map();
  }

  public static Object of(JobView job) {
    Progress progress = job.progress();
    return new JsonObject()
        .put("id", job.id())
        .put("workflow", job.workflow())
        .put("title", job.title())
        .put("state", job.state().toString())
        .put("step", job.step())
        .put("steps", job.steps().stream().map(JobJson::of).toList())
        .put("ending", job.ending() == null ? null : job.ending().toString())
        .put("cleanup", job.cleanup().stream().map(JobJson::of).toList())
        .put("approval", job.approval() == null ? null : of(job.approval()))
        .put("data", job.data())
        .put("priority", job.priority())
        .put("tags", job.tags())
        .put("key", job.key())
        .put("locks", job.locks())
        .time("scheduled_for", job.scheduledFor())
        .put("attempts", job.attempts())
        .put("message", job.message())
        .put("reason", job.reason())
        .put("error", job.error())
        .put(
            "progress",
            progress == null
                ? null
                : new JsonObject()
                    .put("done", progress.done())
                    .put("total", progress.total())
                    .put("failed", progress.failed())
                    .put("skipped", progress.skipped())
                    .map())
        .put("in_flight", job.inFlight().stream().map(JobJson::of).toList())
        .put("failed_items", job.failedItems())
        .put("invoker", job.invoker())
        .put("parent", job.parent())
        .put("children", job.children().isEmpty() ? null : of(job.children()))
        .put("cause_job", job.causeJob())
        .put("cause_event", job.causeEvent())
        .time("created_at", job.createdAt())
        .time("due_at", job.dueAt())
        .time("started_at", job.startedAt())
        .time("last_turn_at", job.lastTurnAt())
        .time("finished_at", job.finishedAt())
        .seconds("seconds", job.worked())
        .time("gives_up_at", job.givesUpAt())
        .map();
  }

  private static Object of(Map<JobState, Long> counts) {
    JsonObject json = new JsonObject();
    for (JobState state : JobState.values()) {
      json.put(state.toString(), counts.get(state));
    }
    return json.map();
  }

  /** An item in flight. */
  public static Object of(JobView.Item item) {
    return new JsonObject()
        .put("number", item.number())
        .put("text", item.text())
        .put("running", item.running())
        .put("attempts", item.attempts())
        .put("error", item.error())
        .time("due_at", item.dueAt())
        .map();
  }

  private static Object of(CleanupView part) {
    JsonObject json =
        new JsonObject()
            .put("name", part.name())
            .put("undoes", part.undoes())
            .put("outcome", part.outcome())
            .put("error", part.error());
    return withTiming(json, part.timing());
  }

  private static Object withTiming(JsonObject json, @Nullable StepTiming timing) {
    return json.time("started_at", timing == null ? null : timing.startedAt())
        .time("finished_at", timing == null ? null : timing.finishedAt())
        .seconds("seconds", timing == null ? null : timing.worked())
        .put("attempts", timing == null ? null : timing.attempts())
        .map();
  }

  private static Object of(ApprovalView approval) {
    return new JsonObject()
        .put("step", approval.step())
        .put("prompt", approval.prompt())
        .put(
            "fields",
            approval.fields().stream().map(field -> FieldFormatter.json(field).map()).toList())
        .time("asked_at", approval.askedAt())
        .time("deadline", approval.deadline())
        .map();
  }

  private static Object of(MachineView machine) {
    return new JsonObject()
        .put("host", machine.host())
        .put("home", machine.home())
        .time("last_tick", machine.lastTick())
        .put("parallel", machine.places())
        .put("running", machine.running())
        .map();
  }

  private static Object of(StepView step) {
    JsonObject json =
        new JsonObject()
            .put("name", step.name())
            .put("long", step.isLong())
            .put("stage", step.stage().name().toLowerCase(Locale.ROOT))
            .put("outcome", step.outcome())
            .put("error", step.error());
    return withTiming(json, step.timing());
  }
}
