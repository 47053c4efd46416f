package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Matches the columns of a CSV file to declared fields, whatever their case and spacing. */
public final class Columns {
  private final List<Field> fields;
  private final Map<String, Optional<Field>> matches = new HashMap<>();

  public Columns(List<Field> fields) {
    this.fields = fields;
  }

  /**
   * A CSV row's cells by their fields' names, without those that are not given. A column that
   * matches no field keeps its key.
   */
  public Map<String, String> texts(Map<String, @Nullable Object> row) {
    Map<String, String> texts = new LinkedHashMap<>();
    row.forEach(
        (key, value) -> {
          String cell = Json.text(value);
          Optional<Field> field = matches.computeIfAbsent(key, this::match);
          if (field.isEmpty() || !Text.isBlank(cell) || takesBlank(field.get(), cell)) {
            texts.put(field.map(Field::name).orElse(key), cell);
          }
        });
    return texts;
  }

  private static boolean takesBlank(Field field, String cell) {
    return field.type().equals(FieldType.STRING)
        && (field.options().isEmpty() || field.options().containsKey(cell));
  }

  private Optional<Field> match(String key) {
    List<Field> found =
        fields.stream().filter(field -> DataFile.key(field.name()).equals(key)).toList();
    if (found.isEmpty()) {
      found = fields.stream().filter(field -> joined(field.name()).equals(joined(key))).toList();
    }
    if (found.size() > 1) {
      throw new BadInputException(
          "the column "
              + Texts.quote(key)
              + " could be '"
              + found.get(0).name()
              + "' or '"
              + found.get(1).name()
              + "': use JSON Lines, whose names are exact");
    }
    Optional<Field> field = found.stream().findFirst();
    if (field.isPresent() && matches.containsValue(field)) {
      throw new BadInputException("two columns stand for '" + field.get().name() + "': keep one");
    }
    return field;
  }

  private static String joined(String name) {
    return DataFile.key(name).replace("_", "");
  }
}
