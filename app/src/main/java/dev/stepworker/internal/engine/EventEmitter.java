package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.store.EventLog;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Origin;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Components;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import dev.stepworker.model.SubmitResult;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Checks events against their declarations, and stores them with the globals of that moment. */
final class EventEmitter {
  private EventEmitter() {}

  static EventType type(EngineContext context, NewEvent event) {
    RuleDefinitions rules = context.definitions().rules();
    return event.name().isPresent()
        ? rules.event(event.name().get())
        : rules.event(event.instance().orElseThrow().getClass());
  }

  /** Relative paths among the fields start at {@code base}. */
  static EventLog.Emission check(EngineContext context, NewEvent event, Path base, Origin origin) {
    EventType type = type(context, event);
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    event.instance().ifPresent(instance -> values.putAll(Components.of(instance)));
    values.putAll(event.data());
    Map<String, @Nullable Object> fields =
        Fields.bind(
            type.fields(),
            References.store(context.definitions(), type.fields(), values),
            event.texts(),
            base,
            context.settings().zone(),
            new Notation(event.format(), false));
    return new EventLog.Emission(
        type.name(), json(type, fields), globals(context), event.key().orElse(null), origin);
  }

  /** Fields that fit the type, as JSON. */
  static String json(EventType type, Map<String, @Nullable Object> fields) {
    if (type.fields().isEmpty() && !fields.isEmpty()) {
      throw new BadInputException(
          "event '"
              + type.name()
              + "' has no fields, so not "
              + Texts.quote(fields.keySet().iterator().next())
              + ": declare it under 'fields'");
    }
    String json = Json.write(fields);
    if (Json.exceeds(json, Json.MAX_DATA_BYTES)) {
      throw new BadInputException(
          "the event is over the limit of 4 MiB: keep large values in a file, and its path in the"
              + " event");
    }
    return json;
  }

  static String globals(EngineContext context) {
    return Json.write(Json.plain(context.definitions().rules().globals()));
  }

  static long store(EngineContext context, Tx tx, EventLog.Emission emission) {
    Instant now = context.now();
    return tx.events().emit(emission, now, keptSince(context, now));
  }

  /** As {@link #store}, and says whether an earlier event had the key. */
  static SubmitResult submit(EngineContext context, Tx tx, EventLog.Emission emission) {
    return Optional.ofNullable(emission.key())
        .flatMap(
            key -> tx.events().keyHolder(emission.name(), key, keptSince(context, context.now())))
        .map(id -> new SubmitResult(id, false))
        .orElseGet(() -> new SubmitResult(store(context, tx, emission), true));
  }

  private static Instant keptSince(EngineContext context, Instant now) {
    return context.settings().keep().events().map(now::minus).orElse(Instant.EPOCH);
  }

  /** Emits {@code job.done} or its kin for a job that this transaction has finished. */
  static void jobEnded(
      EngineContext context, Subscriptions subscriptions, Tx tx, long id, JobState state) {
    String name = "job." + state;
    if (state.isUnfinished() || !subscriptions.anyoneWants(tx, name)) {
      return;
    }
    JobRow job = JobQueries.find(tx, id);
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
    store(
        context,
        tx,
        new EventLog.Emission(
            name, Json.write(Map.of("job", values)), globals, null, Origin.of(job)));
  }

  /** Neither damaged data nor a plugin's global may keep a job from ending. */
  private static Map<String, @Nullable Object> orEmpty(
      Supplier<Map<String, @Nullable Object>> part, long id) {
    try {
      return part.get();
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(EventEmitter.class)
          .warn("a part of the event for the end of job {} is left empty", id, e);
      return Map.of();
    }
  }
}
