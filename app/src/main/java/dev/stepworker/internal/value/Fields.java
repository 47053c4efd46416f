package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one validator of values against the fields that declare them. */
public final class Fields {
  private Fields() {}

  /**
   * Plain values in the fields' order, with defaults filled in and without the optional ones that
   * are not given. Null counts as not given, except for type json. No fields means any names.
   *
   * @param values Java or JSON values
   * @param texts as a person typed them; they win over {@code values}
   * @param base where relative paths start
   * @param zone for times without an offset
   */
  public static Map<String, @Nullable Object> bind(
      List<Field> fields,
      Map<String, ? extends @Nullable Object> values,
      Map<String, String> texts,
      Path base,
      ZoneId zone) {
    return bind(fields, values, texts, base, zone, Notation.UNKNOWN);
  }

  /** The same, for dates and numbers whose notation is partly known. */
  public static Map<String, @Nullable Object> bind(
      List<Field> fields,
      Map<String, ? extends @Nullable Object> values,
      Map<String, String> texts,
      Path base,
      ZoneId zone,
      Notation notation) {
    Map<String, @Nullable Object> merged = new LinkedHashMap<>(values);
    merged.putAll(texts);
    Map<String, @Nullable Object> given = Json.object(Json.plain(merged));
    if (fields.isEmpty()) {
      return given;
    }
    refuseUndeclared(fields, given.keySet());
    Conversion conversion = new Conversion(base, zone, notation.seeing(fields, given));
    Map<String, @Nullable Object> bound = new LinkedHashMap<>();
    for (Field field : fields) {
      String name = field.name();
      if (given.get(name) != null
          || (given.containsKey(name) && field.type().equals(FieldType.JSON))) {
        bound.put(name, named(field, given.get(name), texts.containsKey(name), conversion));
      } else if (field.defaultValue().isPresent()) {
        bound.put(
            name, named(field, Json.plain(field.defaultValue().get()), false, conversion.plain()));
      } else if (field.isRequired()) {
        throw missing(field);
      }
    }
    // Typed JSON is one level deeper here than it was when it was parsed.
    return texts.isEmpty() ? Collections.unmodifiableMap(bound) : Json.object(Json.plain(bound));
  }

  public static BadInputException missing(Field field) {
    return BadInputException.inField(
        field.name(),
        "'" + field.name() + "' is required: give it a value of type " + field.type(),
        null);
  }

  /** Gives the result, or a refusal that names the field. */
  public static <T extends @Nullable Object> T named(String name, Supplier<T> check) {
    try {
      return check.get();
    } catch (BadInputException e) {
      throw BadInputException.inField(name, "'" + name + "': " + e.getMessage(), e);
    }
  }

  /** One value as a type, whatever a field's options and bounds say. */
  public static @Nullable Object convert(
      FieldType type,
      @Nullable Object plain,
      boolean typed,
      Path base,
      ZoneId zone,
      Notation notation) {
    return convert(type, plain, typed, new Conversion(base, zone, notation));
  }

  private static @Nullable Object convert(
      FieldType type, @Nullable Object plain, boolean typed, Conversion conversion) {
    return (typed && plain instanceof String text)
        ? conversion.fromText(type, text)
        : conversion.fromValue(type, plain);
  }

  /**
   * Converts the values of text fields to text, in the way that an expression inside a text would
   * be written.
   */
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

  /** One value for one field, with errors that leave naming the field to the caller. */
  public static @Nullable Object fit(
      Field field, @Nullable Object plain, boolean typed, Path base, ZoneId zone) {
    return fit(field, plain, typed, new Conversion(base, zone, Notation.UNKNOWN));
  }

  private static @Nullable Object fit(
      Field field, @Nullable Object plain, boolean typed, Conversion conversion) {
    Object value = FieldBounds.check(field, convert(field.type(), plain, typed, conversion));
    Set<String> options = field.options().keySet();
    if (!options.isEmpty()) {
      requireOption(field.type(), value, options, conversion.plain());
    }
    return value;
  }

  private static void refuseUndeclared(List<Field> fields, Set<String> given) {
    List<String> names = fields.stream().map(Field::name).toList();
    for (String name : given) {
      if (!names.contains(name)) {
        throw new BadInputException(
            "unknown name " + Texts.quote(name) + Names.choices(name, names, given));
      }
    }
  }

  private static @Nullable Object named(
      Field field, @Nullable Object plain, boolean typed, Conversion conversion) {
    return named(field.name(), () -> fit(field, plain, typed, conversion));
  }

  private static void requireOption(
      FieldType type, @Nullable Object value, Set<String> options, Conversion conversion) {
    if (type.element().isPresent()) {
      Collection<?> elements = value instanceof List<?> list ? list : Json.object(value).values();
      elements.forEach(each -> requireOption(type.element().get(), each, options, conversion));
      return;
    }
    String text = Json.text(value);
    if (!options.contains(text)
        && options.stream().noneMatch(option -> same(value, conversion.fromText(type, option)))) {
      throw new BadInputException(
          Texts.quote(text) + " is not an option" + Names.choices(text, options));
    }
  }

  private static boolean same(@Nullable Object a, @Nullable Object b) {
    return (a instanceof Number && b instanceof Number)
        ? new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString())) == 0
        : Objects.equals(a, b);
  }
}
