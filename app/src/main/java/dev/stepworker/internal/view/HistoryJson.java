package dev.stepworker.internal.view;

import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;

/** A workflow's history as JSON. */
public final class HistoryJson {
  private HistoryJson() {}

  public static Object of(WorkflowHistory history) {
    return new JsonObject()
        .put("workflow", history.workflow())
        .seconds("median_seconds", history.median().orElse(null))
        .seconds("p95_seconds", history.p95().orElse(null))
        .put("runs", history.runs().stream().map(HistoryJson::run).toList())
        .put("gaps", history.gaps().stream().map(HistoryJson::gap).toList())
        .map();
  }

  private static Object run(Run run) {
    return new JsonObject()
        .put("id", run.id())
        .put("state", run.state().toString())
        .time("scheduled_for", run.scheduledFor())
        .time("started_at", run.startedAt())
        .time("finished_at", run.finishedAt())
        .seconds("seconds", run.worked())
        .put("failed_items", run.failedItems())
        .map();
  }

  private static Object gap(Gap gap) {
    return new JsonObject()
        .put("cause", gap.cause())
        .time("first", gap.first())
        .time("last", gap.last())
        .put("count", gap.count())
        .map();
  }
}
