package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks the record type and the values that a record action or a loop over records names. */
final class RecordUseCheck {
  private RecordUseCheck() {}

  static void action(
      String action,
      Map<String, @Nullable Object> with,
      Location where,
      LoadContext context,
      DefinitionLookup lookup) {
    if (!action.equals("record.save") && with.get("id") == null && with.get("match") == null) {
      where.error("'" + action + "' needs to find its record: add 'id' or 'match'");
    }
    if (with.get("type") instanceof String name && !Templates.hasExpression(name)) {
      where
          .at("type")
          .check(
              () -> {
                ParameterCheck fields = ParameterCheck.of(lookup.recordType(name), context);
                for (String key : List.of("match", "values")) {
                  if (with.get(key) instanceof Map<?, ?> given) {
                    Json.object(Json.plain(given))
                        .forEach(
                            (field, value) ->
                                where.at(key).at(field).check(() -> value(fields, field, value)));
                  }
                }
                if (with.get("field") instanceof String field && !Templates.hasExpression(field)) {
                  where
                      .at("field")
                      .check(
                          () -> {
                            if (!List.of(FieldType.INT, FieldType.NUMBER)
                                .contains(fields.type(field))) {
                              throw new BadInputException(
                                  "'"
                                      + field
                                      + "' cannot be incremented: name a field of type int or"
                                      + " number");
                            }
                          });
                }
              });
    }
  }

  static void source(Source.Stored stored, LoadContext context, DefinitionLookup lookup) {
    if (!Templates.hasExpression(stored.type())) {
      ParameterCheck fields = ParameterCheck.of(lookup.recordType(stored.type()), context);
      Json.object(Json.plain(stored.where()))
          .forEach((field, value) -> value(fields, field, value));
    }
  }

  private static void value(ParameterCheck fields, String name, @Nullable Object value) {
    fields.type(name);
    if (value != null && !value.equals("")) {
      Fields.named(
          name,
          () -> {
            fields.literals(name, value);
            return true;
          });
    }
  }
}
