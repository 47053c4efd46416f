package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.ObjectType;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.RecordComponents;
import dev.stepworker.internal.value.Spellings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Turns Java objects into the references that are stored for them. */
public final class References {
  private References() {}

  /**
   * Replaces each object of a field's declared type with its reference. The caller then checks the
   * values against the fields.
   */
  public static Map<String, @Nullable Object> store(
      Definitions definitions, List<Field> fields, Map<String, ? extends @Nullable Object> values) {
    Map<String, @Nullable Object> stored = new LinkedHashMap<>(values);
    for (Field field : fields) {
      stored.computeIfPresent(
          field.name(), (name, value) -> store(definitions, field.type(), value));
    }
    return stored;
  }

  /** The same for one value. */
  public static @Nullable Object store(
      Definitions definitions, FieldType type, @Nullable Object value) {
    return FieldTypes.holdsReference(type)
        ? replace(type, value, (name, each) -> of(definitions, name, each))
        : value;
  }

  /** Replaces what stands where the type has a reference. The function gets that type's name. */
  static @Nullable Object replace(
      FieldType type, @Nullable Object given, BiFunction<String, Object, Object> replacement) {
    Object value = RecordComponents.unwrap(given);
    FieldType element = type.element().orElse(null);
    if (element != null && value instanceof Collection<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(replace(element, each, replacement)));
      return list;
    }
    if (element != null && value instanceof Map<?, ?> entries) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      entries.forEach(
          (key, each) -> map.put(String.valueOf(key), replace(element, each, replacement)));
      return map;
    }
    return value != null && type.isReference() ? replacement.apply(type.name(), value) : value;
  }

  static boolean isBare(@Nullable Object value) {
    return value instanceof String || value instanceof Number;
  }

  /**
   * Returns the reference of an object of that type. Any other value is returned as it is, for the
   * check against its field to accept or refuse.
   */
  static Object of(Definitions definitions, String typeName, Object value) {
    if (isBare(value)) {
      return value;
    }
    if (definitions.records().has(typeName)) {
      Object parts = value instanceof Record instance ? RecordComponents.of(instance) : value;
      return parts instanceof Map<?, ?> map && map.get("id") instanceof Long id ? id : value;
    }
    ObjectType<?> type = definitions.types().type(typeName).java().orElse(null);
    return type != null && type.objectClass().isInstance(value) ? of(type, value) : value;
  }

  static <T> Object of(ObjectType<T> type, Object object) {
    Object reference = type.reference().apply(type.objectClass().cast(object));
    if (reference == null) {
      throw new BadInputException(
          "an object of type '" + type.name() + "' has no reference: save it before you use it");
    }
    return Spellings.reference(reference.toString());
  }
}
