package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.expression.Scope;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes what expressions give fit the fields that take it. */
public final class Parameters {
  private Parameters() {}

  /** What {@code with} holds once its expressions are worked out, escaped if the action asks. */
  public static Map<String, @Nullable Object> expanded(
      Action action, Map<String, @Nullable Object> with, Scope scope) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    with.forEach(
        (name, value) ->
            values.put(
                name,
                action instanceof Escaping escaping
                        && name.equals(escaping.escapedParameter())
                        && value instanceof String text
                    ? Templates.text(text, scope, escaping::escape)
                    : Templates.expand(value, scope)));
    return values;
  }

  /** The values, with those that a field wants as text spelled as they would be inside a text. */
  public static Map<String, @Nullable Object> spelled(
      List<Field> fields, Map<String, @Nullable Object> values) {
    Map<String, @Nullable Object> spelled = new LinkedHashMap<>(values);
    for (Field field : fields) {
      if (values.containsKey(field.name())) {
        spelled.put(field.name(), spelled(field.type(), values.get(field.name())));
      }
    }
    return spelled;
  }

  private static @Nullable Object spelled(FieldType type, @Nullable Object value) {
    FieldType element = type.element().orElse(null);
    if (element != null && value instanceof List<?> list) {
      List<@Nullable Object> elements = new ArrayList<>();
      list.forEach(each -> elements.add(spelled(element, each)));
      return elements;
    }
    if (element != null && value instanceof Map<?, ?>) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      Json.object(value).forEach((key, each) -> entries.put(key, spelled(element, each)));
      return entries;
    }
    boolean text =
        type.equals(FieldType.STRING) || (type.equals(FieldType.PATH) && value instanceof Number);
    return text && value != null ? Json.text(value) : value;
  }

  static int integer(BigDecimal whole) {
    try {
      return whole.intValueExact();
    } catch (ArithmeticException e) {
      throw new BadInputException(whole + " is out of range: use a smaller number", e);
    }
  }
}
