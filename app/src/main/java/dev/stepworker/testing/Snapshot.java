package dev.stepworker.testing;

import dev.stepworker.api.RecordType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that counts of a run's end, as plain values under the names that a message gives them. */
final class Snapshot {
  private Snapshot() {}

  static Map<String, @Nullable Object> of(
      TestWorker test, Map<String, CrashTest.Observer> observers) throws Exception {
    Map<String, @Nullable Object> parts = new LinkedHashMap<>();
    for (Map.Entry<String, CrashTest.Observer> observer : observers.entrySet()) {
      parts.put("observed '" + observer.getKey() + "'", plain(observer.getValue().observe(test)));
    }
    for (JobView job : test.jobs()) {
      parts.put("job " + job.id() + " (" + job.workflow() + ")", plain(job(test, job)));
    }
    for (EventView event : test.events()) {
      parts.put(
          "event " + event.id() + " (" + event.name() + ")",
          plain(
              Map.of(
                  "fields",
                  event.fields(),
                  "verdicts",
                  event.verdicts().stream()
                      .map(verdict -> verdict.rule() + ": " + verdict.verdict())
                      .toList())));
    }
    for (RecordType<?> type : test.worker().records().list()) {
      for (Map<String, @Nullable Object> record : test.records(type.name())) {
        parts.put("record " + record.get("id") + " (" + type.name() + ")", plain(record));
      }
    }
    return parts;
  }

  /** Not the log, the message or the attempts, which rightly tell of a call that ran twice. */
  private static Map<String, @Nullable Object> job(TestWorker test, JobView job) {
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
                        + Json.write(item.item())
                        + ": "
                        + item.error()));
    Map<String, @Nullable Object> parts = new LinkedHashMap<>();
    parts.put("state", job.state().toString());
    parts.put("step", job.step());
    parts.put("error", job.state() == JobState.ABORTED ? job.reason() : job.error());
    parts.put("data", job.data());
    parts.put("priority", job.priority());
    parts.put("tags", job.tags());
    parts.put("key", job.key());
    parts.put("failed-items", failed);
    return parts;
  }

  /** A deep copy, since the next run may well reuse what an observer gave. */
  private static @Nullable Object plain(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, each) -> copy.put(String.valueOf(key), plain(each)));
      return copy;
    }
    if (value instanceof Collection<?> elements) {
      List<@Nullable Object> copy = new ArrayList<>();
      elements.forEach(each -> copy.add(plain(each)));
      if (value instanceof Set) {
        copy.sort(Comparator.comparing(Json::write));
      }
      return copy;
    }
    return Json.plain(value);
  }
}
