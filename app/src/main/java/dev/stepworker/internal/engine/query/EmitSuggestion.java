package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.engine.wait.WaitCondition;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes up an event that would end a job's wait. */
final class EmitSuggestion {
  private static final int LONGEST = 1000;

  private EmitSuggestion() {}

  /**
   * Gives nothing unless the event is valid, meets the condition, and makes a command fit to paste.
   */
  static Optional<Remedy.Emit> of(
      EventType type, WaitCondition condition, Settings settings, Instant now) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    condition.requiredValues().forEach((path, value) -> put(values, path, value));
    List<String> examples = new ArrayList<>();
    for (Field field : type.fields()) {
      if (field.isRequired()
          && field.defaultValue().isEmpty()
          && !values.containsKey(field.name())) {
        values.put(field.name(), example(field, now));
        examples.add(field.name());
      }
    }
    try {
      Map<String, @Nullable Object> fields =
          Fields.bind(type.fields(), values, Map.of(), Path.of("/"), settings.zone());
      EventEmitter.json(type, fields);
      Remedy.Emit emit = new Remedy.Emit(type, values, examples);
      String command = emit.command();
      return condition.holdsFor(new EventPayload(type.name(), fields, settings.globals()))
              && command.length() <= LONGEST
              && command.equals(Texts.clean(command, 4 * LONGEST))
          ? Optional.of(emit)
          : Optional.empty();
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static void put(
      Map<String, @Nullable Object> into, List<String> path, @Nullable Object value) {
    if (path.size() == 1) {
      into.put(path.get(0), value);
      return;
    }
    Map<String, @Nullable Object> inner = new LinkedHashMap<>();
    if (into.get(path.get(0)) instanceof Map<?, ?> present) {
      inner.putAll(Json.object(present));
    }
    put(inner, path.subList(1, path.size()), value);
    into.put(path.get(0), inner);
  }

  /** Null for a reference, which must name something that exists. */
  private static @Nullable Object example(Field field, Instant now) {
    if (!field.options().isEmpty() && field.type().element().isEmpty()) {
      return field.options().keySet().iterator().next();
    }
    return switch (field.type().name()) {
      case "string" -> "example";
      case "int", "number" -> Json.plain(field.min().isPresent() ? field.min().get() : 1);
      case "bool" -> true;
      case "time" -> now.toString();
      case "duration" -> "1m";
      case "path" -> "/example";
      case "list" -> List.of();
      case "map", "json" -> Map.of();
      default -> null;
    };
  }
}
