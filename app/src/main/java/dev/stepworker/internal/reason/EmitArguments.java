package dev.stepworker.internal.reason;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes an event's fields as the arguments of {@code worker emit}. */
final class EmitArguments {
  private EmitArguments() {}

  /** As {@code name=value} where that is sure to be read as the same value, and else as JSON. */
  static String of(EventType type, Map<String, @Nullable Object> values) {
    StringBuilder words = new StringBuilder();
    Map<String, @Nullable Object> rest = new LinkedHashMap<>();
    for (Field field : type.fields()) {
      Object value = values.get(field.name());
      boolean simple =
          value instanceof Long
              || value instanceof Boolean
              || (value instanceof String text && text.matches("\\S([^\\p{Cntrl}]*\\S)?"));
      if (simple && !field.type().equals(FieldType.JSON) && !field.name().startsWith("-")) {
        words.append(' ').append(Texts.shellWord(field.name() + "=" + value));
      } else if (values.containsKey(field.name())) {
        rest.put(field.name(), value);
      }
    }
    return words + (rest.isEmpty() ? "" : " --data " + Texts.shellWord(Json.write(rest)));
  }
}
