package dev.stepworker.internal.home.write;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes fields in the grammar that {@code FieldReader} reads. */
final class FieldWriter {
  private FieldWriter() {}

  /** Throws {@link BadInputException} for a bound, which only Java can give such a field. */
  static Map<String, Object> keys(List<Field> fields) {
    Map<String, Object> byName = new LinkedHashMap<>();
    fields.forEach(field -> byName.put(field.name(), keys(field)));
    return byName;
  }

  private static Map<String, Object> keys(Field field) {
    if (field.length().isPresent() || field.decimals().isPresent() || field.min().isPresent()) {
      throw new BadInputException(
          "the field '"
              + field.name()
              + "' has a length, decimals or min, which YAML cannot hold here: remove it");
    }
    Map<String, Object> keys = new LinkedHashMap<>(Map.of("type", field.type().toString()));
    if (!field.label().equals(field.name())) {
      keys.put("label", field.label());
    }
    if (!field.description().isEmpty()) {
      keys.put("description", field.description());
    }
    Map<String, String> options = field.options();
    if (!options.isEmpty()) {
      keys.put("options", options);
    }
    if (field.defaultValue().isPresent()) {
      keys.put("default", field.defaultValue().get());
    } else if (!field.isRequired()) {
      keys.put("required", false);
    }
    return keys;
  }
}
