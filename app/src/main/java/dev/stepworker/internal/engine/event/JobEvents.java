package dev.stepworker.internal.engine.event;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Emits the worker's own events about a job, in the transaction that has changed the job. */
public final class JobEvents {
  private JobEvents() {}

  /**
   * @param more the event's fields besides {@code job}
   */
  public static void emit(
      EngineContext context, Tx tx, String name, JobRow job, Map<String, Object> more) {
    long id = job.id();
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("id", id);
    values.put("workflow", job.workflow());
    values.put("title", job.title());
    values.put("step", job.position().step());
    values.put("tags", job.tags());
    values.put("data", orEmpty(() -> Json.parseObject(job.data()), id));
    values.put("error", job.state() == JobState.ABORTED ? job.reason() : job.position().error());
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("job", values);
    fields.putAll(more);
    String globals =
        Json.write(
            orEmpty(() -> Json.object(Json.plain(context.definitions().rules().globals())), id));
    EventEmitter.store(
        context, tx, new EventLog.Emission(name, Json.write(fields), globals, null, job.asCause()));
  }

  /** Neither damaged data nor a plugin's global may hold the job up. */
  private static Map<String, @Nullable Object> orEmpty(
      Supplier<Map<String, @Nullable Object>> part, long id) {
    try {
      return part.get();
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(JobEvents.class)
          .warn("a part of an event about job {} is left empty", id, e);
      return Map.of();
    }
  }
}
