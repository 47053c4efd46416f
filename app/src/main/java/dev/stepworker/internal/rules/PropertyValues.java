package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes what a load or a getter gave into a property's declared type. */
final class PropertyValues {
  private PropertyValues() {}

  /** One column of a row, whose case the database may have changed. */
  static @Nullable Object pick(@Nullable Object row, String name, Field field) {
    Map<String, @Nullable Object> values = Json.object(row);
    if (values.containsKey(name)) {
      return values.get(name);
    }
    for (Map.Entry<String, @Nullable Object> entry : values.entrySet()) {
      if (entry.getKey().equalsIgnoreCase(name)) {
        return entry.getValue();
      }
    }
    if (field.isRequired()) {
      throw new BadInputException(
          "the load gives no " + Texts.quote(name) + Names.choices(name, values.keySet()));
    }
    return null;
  }

  /**
   * Takes a property's value from the result of its own load. From a query, a list gets one element
   * for each row, and any other type gets the only row.
   */
  static @Nullable Object ofOwnLoad(TypeDefinition.Column column, @Nullable Object result) {
    if (!(column.load() instanceof TypeDefinition.Query) || !(result instanceof List<?> rows)) {
      return column.from() == null || result == null
          ? result
          : pick(result, column.from(), column.field());
    }
    if (column.field().type().name().equals("list")) {
      List<@Nullable Object> list = new ArrayList<>();
      rows.forEach(row -> list.add(cell(column, row)));
      return list;
    }
    Object row = ObjectLoader.only(rows);
    return row == null ? null : cell(column, row);
  }

  private static @Nullable Object cell(TypeDefinition.Column column, Object row) {
    Map<String, @Nullable Object> values = Json.object(row);
    if (column.from() != null) {
      return pick(row, column.from(), column.field());
    } else if (values.size() == 1) {
      return values.values().iterator().next();
    }
    FieldType type = column.field().type();
    FieldType cell = type.name().equals("list") ? type.element().orElseThrow() : type;
    return cell.equals(FieldType.JSON) || cell.name().equals("map")
        ? row
        : pick(row, column.field().name(), column.field());
  }

  /**
   * The value as the field's type.
   *
   * @param sql whether it comes from a database, which may keep JSON as text
   */
  static @Nullable Object fit(
      Field field, @Nullable Object given, boolean sql, ReferenceResolver resolver) {
    Object value = given != null ? given : Json.plain(field.defaultValue().orElse(null));
    if (value == null) {
      if (field.isRequired() && !field.type().equals(FieldType.JSON)) {
        throw new BadInputException(
            "it is null: if it may be, declare it with 'required: false', or optional() in Java");
      }
      return null;
    }
    if (sql
        && given instanceof String text
        && (field.type().element().isPresent() || field.type().equals(FieldType.JSON))) {
      value = parsedIfJson(text);
    }
    return Fields.fit(field, loosen(field.type(), value), false, resolver.home(), resolver.zone());
  }

  private static @Nullable Object parsedIfJson(String text) {
    try {
      return Json.parse(text);
    } catch (BadInputException e) {
      return text;
    }
  }

  /**
   * Adapts a database's value to the field's type. Databases have fewer types than fields do, and
   * SQLite does not enforce a column's type.
   */
  private static @Nullable Object loosen(FieldType type, @Nullable Object value) {
    FieldType element = type.element().orElse(null);
    if (element != null && value instanceof List<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(loosen(element, each)));
      return list;
    }
    if (element != null && value instanceof Map<?, ?>) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      Json.object(value).forEach((key, each) -> map.put(key, loosen(element, each)));
      return map;
    }
    if (!(value instanceof Number number)) {
      return value;
    }
    return switch (type.name()) {
      case "string", "bool" -> Json.text(number);
      // A number is always a decimal, even a whole one, so that the same arithmetic works for every
      // object.
      case "number" -> new BigDecimal(number.toString());
      case "time" -> Instant.ofEpochSecond(number.longValue()).toString();
      default -> number;
    };
  }
}
