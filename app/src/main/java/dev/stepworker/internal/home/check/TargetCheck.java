package dev.stepworker.internal.home.check;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What can be told about the event or the record type that an action names, before it runs. */
public final class TargetCheck {
  /** Runs a check, and reports what it throws at the value that the keys under 'with' lead to. */
  public interface Place {
    void check(List<String> keys, Runnable check);
  }

  private TargetCheck() {}

  public static void check(
      String action,
      Map<String, @Nullable Object> with,
      LoadContext context,
      DefinitionLookup lookup,
      Place place) {
    if (List.of("record.find", "record.save", "record.delete", "record.increment")
        .contains(action)) {
      RecordUseCheck.action(action, with, context, lookup, place);
    }
    if (action.equals("emit")
        && with.get("event") instanceof String name
        && !Templates.hasExpression(name)) {
      place.check(
          List.of("event"), () -> data(lookup.event(name), with.get("data"), context, place));
    }
  }

  private static void data(
      EventType event, @Nullable Object data, LoadContext context, Place place) {
    if (data != null && !(data instanceof Map<?, ?>)) {
      return;
    }
    Map<String, @Nullable Object> given = data == null ? Map.of() : Json.object(Json.plain(data));
    ParameterCheck fields = ParameterCheck.of(event, context);
    given.forEach(
        (name, value) ->
            place.check(
                List.of("data", name),
                () -> {
                  fields.type(name);
                  fields.literals(name, value);
                }));
    fields.complete(given.keySet());
  }
}
