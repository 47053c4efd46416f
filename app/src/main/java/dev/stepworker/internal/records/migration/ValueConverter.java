package dev.stepworker.internal.records.migration;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries a value over to a field's new type, if it then still says the same. */
final class ValueConverter {
  private ValueConverter() {}

  static boolean isNeeded(Column old, Column column) {
    return old.kind() != column.kind() || !old.field().type().equals(column.field().type());
  }

  static Object value(RecordTable table, Column old, Column column, Object value) {
    Object recast = value;
    if (isNeeded(old, column)) {
      if (old.target().isPresent()
          && column.target().isPresent()
          && !old.target().equals(column.target())) {
        throw new BadInputException(
            "'"
                + column.name()
                + "': it refers to a "
                + old.target().get()
                + ", not a "
                + column.target().get());
      }
      recast = Fields.named(column.name(), () -> as(column.field().type(), value, table));
    }
    return requireNonNull(table.fit(column, recast));
  }

  private static @Nullable Object as(FieldType type, @Nullable Object value, RecordTable table) {
    if (type.equals(FieldType.JSON) || value == null) {
      return value;
    }
    FieldType element = type.element().orElse(null);
    if (element != null && type.name().equals("list")) {
      return (value instanceof List<?> list ? list : List.of(value))
          .stream().map(each -> as(element, each, table)).toList();
    }
    if (element != null) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>(Json.object(value));
      map.replaceAll((key, each) -> as(element, each, table));
      return map;
    }
    String text = Json.text(value);
    Object recast = Fields.convert(type, text, false, table.home(), table.zone(), Notation.UNKNOWN);
    boolean same =
        (value instanceof Number && recast instanceof Number)
            ? new BigDecimal(value.toString()).compareTo(new BigDecimal(recast.toString())) == 0
            : text.equals(Json.text(recast));
    if (!same || (type.equals(FieldType.TIME) && text.matches(".*\\.\\d{7,}Z"))) {
      throw new BadInputException(Texts.quote(text) + " would not stay as it is in type " + type);
    }
    return recast;
  }
}
