package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.RecordType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The end of a run as plain values, for comparing with another run. Each value has the name that a
 * failure message uses for it.
 */
final class Snapshot {
  private Snapshot() {}

  static Map<String, @Nullable Object> of(
      TestWorker test, Map<String, CrashTest.Observer> observers, SnapshotComparison comparison)
      throws Exception {
    Map<String, @Nullable Object> parts = new LinkedHashMap<>();
    for (Map.Entry<String, CrashTest.Observer> observer : observers.entrySet()) {
      parts.put(
          "observed '" + observer.getKey() + "'",
          comparison.normalized(observer.getValue().observe(test)));
    }
    for (JobView job : test.jobs()) {
      parts.put("job " + job.id() + " (" + job.workflow() + ")", job(test, job, comparison));
    }
    for (EventView event : test.events()) {
      parts.put(
          "event " + event.id() + " (" + event.name() + ")",
          Map.of(
              "fields",
              requireNonNull(comparison.normalized(event.fields())),
              "verdicts",
              event.verdicts().stream()
                  .map(verdict -> verdict.rule() + ": " + verdict.verdict())
                  .toList()));
    }
    for (RecordType<?> type : test.worker().records().list()) {
      for (Map<String, @Nullable Object> record : test.records(type.name())) {
        parts.put(
            "record " + record.get("id") + " (" + type.name() + ")", comparison.normalized(record));
      }
    }
    return parts;
  }

  /**
   * Leaves out the log, the message and the attempts, which rightly differ when a call has run
   * twice.
   */
  private static Map<String, @Nullable Object> job(
      TestWorker test, JobView job, SnapshotComparison comparison) {
    List<Object> failed = new ArrayList<>();
    test.worker()
        .failedItems(
            job.id(),
            Long.MAX_VALUE,
            item ->
                failed.add(
                    item.step()
                        + ", item "
                        + item.number()
                        + " "
                        + Json.write(comparison.normalized(item.item()))
                        + ": "
                        + item.error()));
    Map<String, @Nullable Object> parts = new LinkedHashMap<>();
    parts.put("state", job.state().toString());
    parts.put("step", job.step());
    parts.put("error", job.state() == JobState.ABORTED ? job.reason() : job.error());
    parts.put("data", comparison.normalized(job.data()));
    parts.put("priority", (long) job.priority());
    parts.put("tags", job.tags());
    parts.put("key", job.key());
    parts.put("locks", job.locks());
    parts.put("parent", job.parent());
    parts.put("failed-items", failed);
    parts.put(
        "cleanup",
        job.cleanup().stream()
            .map(
                part ->
                    part.name()
                        + ": "
                        + part.outcome()
                        + (part.error() == null ? "" : ": " + part.error()))
            .toList());
    return parts;
  }
}
