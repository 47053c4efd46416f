package dev.stepworker.internal.records.table;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.store.record.RecordColumn;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column, and what its values are known to fit. Options are left out: a value stays when its
 * option goes.
 */
public record Column(Field field, RecordColumn stored) {
  /** PostgreSQL cannot index much more. */
  private static final int INDEXED_BYTES = 2000;

  private static final int MOST_DIGITS = 1000;

  static Column of(
      Field field, CellKind kind, boolean unique, boolean indexed, @Nullable Object defaultValue) {
    Map<String, @Nullable Object> facts = new TreeMap<>();
    facts.put("type", field.type().toString());
    facts.put("required", field.isRequired());
    facts.put("default", defaultValue);
    field.length().ifPresent(length -> facts.put("length", (long) length));
    field.decimals().ifPresent(decimals -> facts.put("decimals", (long) decimals));
    field.min().ifPresent(min -> facts.put("min", min.toPlainString()));
    // Through JSON, so that it equals what is read back.
    return of(
        new RecordColumn(
            field.name(), kind, unique, indexed && !unique, Json.parseWrapped(Json.write(facts))));
  }

  static Column of(RecordColumn stored) {
    Map<String, @Nullable Object> facts = stored.field();
    Field field =
        Field.of(
            stored.name(), FieldTypes.parse(Json.text(facts.get("type")), FieldType::reference));
    field = Boolean.TRUE.equals(facts.get("required")) ? field : field.optional();
    field = facts.get("default") == null ? field : field.defaultValue(facts.get("default"));
    field = facts.get("length") instanceof Long length ? field.length(length.intValue()) : field;
    field =
        facts.get("decimals") instanceof Long decimals
            ? field.decimals(decimals.intValue())
            : field;
    return new Column(
        facts.get("min") instanceof String min ? field.min(new BigDecimal(min)) : field, stored);
  }

  static CellKind kindOf(FieldType type, RecordDefinitions records) {
    return switch (type.name()) {
      case "int" -> CellKind.WHOLE;
      case "number" -> CellKind.NUMBER;
      case "bool" -> CellKind.BOOL;
      case "time" -> CellKind.TIME;
      case "duration" -> CellKind.DURATION;
      case "json", "list", "map" -> CellKind.JSON;
      default -> type.isReference() && records.has(type.name()) ? CellKind.WHOLE : CellKind.TEXT;
    };
  }

  public String name() {
    return field.name();
  }

  public CellKind kind() {
    return stored.kind();
  }

  public @Nullable Object defaultValue() {
    return stored.field().get("default");
  }

  /** The type that its values refer to, be they in a list or a map. */
  public Optional<String> target() {
    return Optional.of(FieldTypes.innermost(field.type()))
        .filter(FieldType::isReference)
        .map(FieldType::name);
  }

  /**
   * Returns this column as that of a removed field, which must never keep a new record from being
   * saved.
   */
  public Column asRemoved() {
    Map<String, @Nullable Object> facts = new TreeMap<>(stored.field());
    facts.put("required", false);
    facts.put(RecordColumn.REMOVED, true);
    if (stored.unique()) {
      facts.put("default", null);
    }
    return of(new RecordColumn(name(), kind(), stored.unique(), stored.indexed(), facts));
  }

  /** A value of the field's type as it will be read back, if both databases can hold it. */
  Object storable(Object value) {
    return switch (kind()) {
      case TEXT -> text(value.toString());
      case WHOLE -> whole(value);
      case NUMBER -> number(new BigDecimal(value.toString()));
      case TIME -> time(Instant.parse(value.toString()));
      case JSON -> json(Json.write(value));
      case BOOL, DURATION -> value;
    };
  }

  /** The references in a value. */
  public static Stream<Object> references(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return references(map.values());
    }
    return value instanceof Collection<?> elements
        ? elements.stream().flatMap(Column::references)
        : Stream.ofNullable(value);
  }

  private String text(String text) {
    requireCharacters(text);
    if ((stored.unique() || stored.indexed()) && Json.exceeds(text, INDEXED_BYTES)) {
      throw new BadInputException(
          "the text is over the limit of 2,000 bytes for a field with an index: shorten it");
    }
    return text;
  }

  private static Object json(String text) {
    requireCharacters(text);
    return requireNonNull(Json.parse(text));
  }

  public static void requireCharacters(String text) {
    if (text.codePoints()
        .anyMatch(c -> c == 0 || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE))) {
      throw new BadInputException("the text holds a NUL or half a character: remove it");
    }
  }

  private Object whole(Object value) {
    if (!(value instanceof Long)) {
      throw new BadInputException(
          Texts.quote(value.toString())
              + (field.type().isReference()
                  ? " is not the id of a " + field.type() + ": give a whole number"
                  : " does not fit in 64 bits: use the type number"));
    }
    return value;
  }

  private static Object number(BigDecimal number) {
    if (Math.max(number.precision(), number.scale()) - Math.min(0, (long) number.scale())
        > MOST_DIGITS) {
      throw new BadInputException("the number is over the limit of 1,000 digits: store it as text");
    }
    return Spellings.number(number.toPlainString());
  }

  private static String time(Instant time) {
    int year = time.atOffset(ZoneOffset.UTC).getYear();
    if (year < 1 || year > 9999) {
      throw new BadInputException(time + " is out of range: use a year from 1 to 9999");
    }
    return time.truncatedTo(ChronoUnit.MICROS).toString();
  }
}
