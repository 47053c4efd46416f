package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.internal.value.Texts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Matches the columns of a CSV file to declared fields, whatever their case and spacing. */
final class CsvColumns {
  private final List<Field> fields;
  private final Map<String, Optional<Field>> matches = new HashMap<>();

  CsvColumns(List<Field> fields) {
    this.fields = fields;
  }

  /** The field that a column's key stands for. */
  Optional<Field> field(String key) {
    return matches.computeIfAbsent(key, this::match);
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
