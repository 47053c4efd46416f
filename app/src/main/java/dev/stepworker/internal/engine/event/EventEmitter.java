package dev.stepworker.internal.engine.event;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.records.ChangeApplier;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.RecordComponents;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.SubmitResult;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks events against their declarations, and stores them with the globals of that moment. */
public final class EventEmitter {
  private EventEmitter() {}

  public static EventType type(EngineContext context, NewEvent event) {
    RuleDefinitions rules = context.definitions().rules();
    return event.name().isPresent()
        ? rules.event(event.name().get())
        : rules.event(event.instance().orElseThrow().getClass());
  }

  /** Relative paths among the fields start at {@code base}. */
  public static EventLog.Emission check(
      EngineContext context, NewEvent event, Path base, Origin origin) {
    EventType type = type(context, event);
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    event.instance().ifPresent(instance -> values.putAll(RecordComponents.of(instance)));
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
  public static String json(EventType type, Map<String, @Nullable Object> fields) {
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

  public static String globals(EngineContext context) {
    return Json.write(Json.plain(context.definitions().rules().globals()));
  }

  public static long store(EngineContext context, Tx tx, EventLog.Emission emission) {
    Instant now = context.now();
    return tx.events().emit(emission, now, keptSince(context, now));
  }

  /** As {@link #store}, and says whether an earlier event had the key. */
  public static SubmitResult submit(EngineContext context, Tx tx, EventLog.Emission emission) {
    return Optional.ofNullable(emission.key())
        .flatMap(
            key -> tx.events().keyHolder(emission.name(), key, keptSince(context, context.now())))
        .map(id -> new SubmitResult(id, false))
        .orElseGet(() -> new SubmitResult(store(context, tx, emission), true));
  }

  /** An event from before this time has lost its key. */
  public static Instant keptSince(EngineContext context, Instant now) {
    return context.settings().keep().events().map(now::minus).orElse(Instant.EPOCH);
  }

  /** Stores the events of changes to records with the globals of this moment. */
  public static ChangeApplier.Announcer announcer(EngineContext context, Origin origin) {
    String globals = EventEmitter.globals(context);
    return (tx, events) -> tx.bulk().events(events, globals, origin, context.now());
  }
}
