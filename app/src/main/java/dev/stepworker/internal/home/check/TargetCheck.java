package dev.stepworker.internal.home.check;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks the event or the record type that a built-in action names, and the values for it. */
final class TargetCheck {
  private TargetCheck() {}

  /** {@code where} is the location of the parameters. */
  static void check(
      String action,
      Map<String, @Nullable Object> with,
      Location where,
      LoadContext context,
      DefinitionLookup lookup) {
    if (List.of("record.find", "record.save", "record.delete", "record.increment")
        .contains(action)) {
      RecordUseCheck.action(action, with, where, context, lookup);
    }
    if (action.equals("emit")
        && with.get("event") instanceof String name
        && !Templates.hasExpression(name)) {
      where
          .at("event")
          .check(() -> data(lookup.event(name), with.get("data"), where.at("data"), context));
    }
  }

  private static void data(
      EventType event, @Nullable Object data, Location where, LoadContext context) {
    if (data != null && !(data instanceof Map<?, ?>)) {
      return;
    }
    Map<String, @Nullable Object> given = data == null ? Map.of() : Json.object(Json.plain(data));
    ParameterCheck fields = ParameterCheck.of(event, context);
    given.forEach(
        (name, value) ->
            where
                .at(name)
                .check(
                    () -> {
                      fields.type(name);
                      fields.literals(name, value);
                    }));
    fields.complete(given.keySet());
  }
}
