package dev.stepworker.internal.engine.finish;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The one place where a job ends: by its own turn, by a person's abort, or by too many deaths of
 * its worker. Whatever must happen whenever a job ends belongs in {@link #finished}.
 */
public final class JobFinisher {
  private final EngineContext context;
  private final Subscriptions subscriptions;

  public JobFinisher(EngineContext context, Subscriptions subscriptions) {
    this.context = context;
    this.subscriptions = subscriptions;
  }

  /**
   * What the last checkpoint of a turn stores when it ends its job. The checkpoint's transaction
   * must then call {@link #finished}.
   */
  public static TurnResult resultOf(JobState state, @Nullable String reason, Instant now) {
    return TurnResult.finished(state, now, reason);
  }

  /** Aborts an unfinished job for a person. If it is running, its worker then ends its call. */
  public void abort(Tx tx, long id, String reason) {
    tx.jobs().abort(id, reason, context.now());
    finished(tx, id, JobState.ABORTED);
  }

  /** Fails a dead worker's job at its last checkpoint. */
  public void failAfterDeaths(Tx tx, long id, long owner, String error) {
    tx.claims().fail(id, owner, error, context.now());
    finished(tx, id, JobState.FAILED);
  }

  /** Runs in the transaction that has finished the job, and emits {@code job.done} or its kin. */
  public void finished(Tx tx, long id, JobState state) {
    String name = "job." + state;
    if (!subscriptions.anyoneWants(tx, name)) {
      return;
    }
    JobRow job = tx.jobs().require(id);
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("id", id);
    values.put("workflow", job.workflow());
    values.put("title", job.title());
    values.put("step", job.position().step());
    values.put("tags", job.tags());
    values.put("data", orEmpty(() -> Json.parseObject(job.data()), id));
    values.put("error", state == JobState.ABORTED ? job.reason() : job.position().error());
    String globals =
        Json.write(
            orEmpty(() -> Json.object(Json.plain(context.definitions().rules().globals())), id));
    EventEmitter.store(
        context,
        tx,
        new EventLog.Emission(
            name, Json.write(Map.of("job", values)), globals, null, job.asCause()));
  }

  /** Neither damaged data nor a plugin's global may keep a job from ending. */
  private static Map<String, @Nullable Object> orEmpty(
      Supplier<Map<String, @Nullable Object>> part, long id) {
    try {
      return part.get();
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(JobFinisher.class)
          .warn("a part of the event for the end of job {} is left empty", id, e);
      return Map.of();
    }
  }
}
