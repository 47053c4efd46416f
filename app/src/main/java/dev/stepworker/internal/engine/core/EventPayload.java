package dev.stepworker.internal.engine.core;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An event as expressions see it, and as a rule's job keeps it. */
public record EventPayload(
    String name, Map<String, @Nullable Object> fields, Map<String, @Nullable Object> globals) {
  public static EventPayload of(EventRow row) {
    return new EventPayload(
        row.name(), Json.parseWrapped(row.fields()), Json.parseObject(row.globals()));
  }

  public static EventPayload read(String json) {
    Map<String, @Nullable Object> parts = Json.parseWrapped(json);
    return new EventPayload(
        Json.text(parts.get("name")),
        Json.object(parts.get("fields")),
        Json.object(parts.get("globals")));
  }

  public String write() {
    return Json.write(Map.of("name", name, "fields", fields, "globals", globals));
  }

  /** The fields that its declaration has now; none if that is gone or broken. */
  public List<Field> declared(Definitions definitions) {
    try {
      return definitions.rules().event(name).fields();
    } catch (BadInputException e) {
      return List.of();
    }
  }

  /** Adds {@code event} and its {@code globals}. An object loads at most once for this scope. */
  public Scope over(Scope rest, Definitions definitions, Supplier<ReferenceResolver> resolver) {
    List<Map<String, @Nullable Object>> view = new ArrayList<>(1);
    return variable ->
        switch (variable) {
          case "event" -> {
            if (view.isEmpty()) {
              view.add(resolver.get().withObjects(declared(definitions), fields));
            }
            yield view.get(0);
          }
          case "globals" -> globals;
          default -> rest.variable(variable);
        };
  }
}
