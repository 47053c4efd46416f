package dev.stepworker.internal.records;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What is to be saved. It is worked out against the record as it is when the write is made.
 *
 * @param match finds the one record to change; empty to create one in any case
 * @param values gives the values to set, from the record that was found or from null
 */
public record RecordWrite(
    Map<String, @Nullable Object> match,
    Function<@Nullable Map<String, @Nullable Object>, Map<String, @Nullable Object>> values) {
  /** Changes the record that matches, or creates one with the match's values too. */
  static RecordWrite upsert(
      Map<String, @Nullable Object> match, Map<String, @Nullable Object> values) {
    return new RecordWrite(match, found -> found == null ? merged(match, values) : values);
  }

  /** Changes the record with the id among the values, or creates one if there is no id. */
  static RecordWrite save(RecordTable table, Map<String, @Nullable Object> values) {
    Object id = values.get("id");
    return new RecordWrite(
        id == null ? Map.of() : Map.of("id", id),
        found -> {
          if (id != null && found == null) {
            throw BadInputException.inField(
                "id",
                "there is no " + table.name() + " " + id + ": leave the id out to create one",
                null);
          }
          return values;
        });
  }

  static RecordWrite increment(
      RecordTable table, Map<String, @Nullable Object> match, String name, Number by) {
    Field field = table.field(name);
    if (name.equals("id")
        || !(field.type().equals(FieldType.INT) || field.type().equals(FieldType.NUMBER))) {
      throw new BadInputException(
          "'" + name + "' cannot be incremented: name a field of type int or number");
    }
    if (match.isEmpty() || match.containsKey(name)) {
      throw new BadInputException(
          "an increment finds its record by other fields than '"
              + name
              + "': name them in the match");
    }
    return new RecordWrite(
        match,
        found -> {
          Object start =
              requireNonNullElse(
                  found == null ? Json.plain(field.defaultValue().orElse(null)) : found.get(name),
                  0L);
          Map<String, @Nullable Object> sum =
              Map.of(name, new BigDecimal(start.toString()).add(new BigDecimal(by.toString())));
          return found == null ? merged(match, sum) : sum;
        });
  }

  private static Map<String, @Nullable Object> merged(
      Map<String, @Nullable Object> first, Map<String, @Nullable Object> second) {
    Map<String, @Nullable Object> all = new LinkedHashMap<>(first);
    all.putAll(second);
    return all;
  }
}
