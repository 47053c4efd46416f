package dev.stepworker.internal.engine.event;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.Origin;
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

  /** Gives the event's id. {@code more} has its fields besides {@code job}. */
  public static long emit(
      EngineContext context, Tx tx, String name, JobRow job, Map<String, Object> more) {
    Map<String, @Nullable Object> values = facts(job);
    values.put("data", orEmpty(() -> Json.parseObject(job.data()), name));
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("job", values);
    fields.putAll(more);
    return emit(context, tx, name, fields, job.asCause());
  }

  /** The same for fields that are complete. */
  public static long emit(
      EngineContext context, Tx tx, String name, Map<String, Object> fields, Origin origin) {
    String globals =
        Json.write(
            orEmpty(() -> Json.object(Json.plain(context.definitions().rules().globals())), name));
    return EventEmitter.store(
        context, tx, new EventLog.Emission(name, Json.write(fields), globals, null, origin));
  }

  /** The field {@code job} of such an event, without the job's data. The caller may add to it. */
  public static Map<String, @Nullable Object> facts(JobRow job) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("id", job.id());
    values.put("workflow", job.workflow());
    values.put("title", job.title());
    values.put("step", job.position().step());
    values.put("tags", job.tags());
    values.put("error", job.state() == JobState.ABORTED ? job.reason() : job.position().error());
    return values;
  }

  /** Neither damaged data nor a plugin's global may hold the job up. */
  private static Map<String, @Nullable Object> orEmpty(
      Supplier<Map<String, @Nullable Object>> part, String event) {
    try {
      return part.get();
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(JobEvents.class)
          .warn("a part of an event {} is left empty", event, e);
      return Map.of();
    }
  }
}
