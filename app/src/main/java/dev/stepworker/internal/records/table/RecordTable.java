package dev.stepworker.internal.records.table;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.RecordComponents;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A record type as this process's definitions have it. */
public final class RecordTable {
  private static final Field ID = Field.of("id", FieldType.INT).min(BigDecimal.ONE).optional();
  private static final Column ID_COLUMN = Column.of(ID, CellKind.WHOLE, true, false, null);

  /** Leaves room for the ids that follow. */
  private static final long HIGHEST_ID = 1L << 62;

  private final RecordDefinition definition;
  private final RecordDefinitions records;
  private final Path home;
  private final ZoneId zone;
  private final Map<String, Field> fields = new LinkedHashMap<>();
  private final Map<String, Column> columns = new LinkedHashMap<>();

  public RecordTable(
      RecordDefinition definition, RecordDefinitions records, Path home, ZoneId zone) {
    this.definition = definition;
    this.records = records;
    this.home = home;
    this.zone = zone;
    RecordType<?> type = definition.type();
    fields.put("id", ID);
    for (Field field : type.fields()) {
      String name = field.name();
      CellKind kind = Column.kindOf(field.type(), records);
      boolean unique = type.unique().contains(name);
      boolean indexed =
          type.indexed().contains(name)
              || type.order().equals(Optional.of(name))
              || (field.type().isReference() && kind == CellKind.WHOLE);
      Column bare = Column.of(field, kind, unique, indexed, null);
      fields.put(name, field);
      columns.put(
          name,
          Column.of(
              field,
              kind,
              unique,
              indexed,
              fit(bare, Json.plain(field.defaultValue().orElse(null)))));
    }
  }

  public String name() {
    return definition.name();
  }

  public RecordType<?> type() {
    return definition.type();
  }

  /** With {@code id} first. */
  public List<Field> fields() {
    return List.copyOf(fields.values());
  }

  public RecordDefinition definition() {
    return definition;
  }

  public RecordDefinitions records() {
    return records;
  }

  public Collection<Column> columns() {
    return columns.values();
  }

  /** This type and those that it refers to, whose records must stay while it is changed. */
  NavigableSet<String> withTargets() {
    NavigableSet<String> types = new TreeSet<>(List.of(name()));
    columns().forEach(column -> column.target().filter(records::has).ifPresent(types::add));
    return types;
  }

  public boolean has(String name) {
    return fields.containsKey(name);
  }

  public Field field(String name) {
    Field field = fields.get(name);
    if (field == null) {
      throw new BadInputException(
          "record type '"
              + name()
              + "' has no field "
              + Texts.quote(name)
              + Names.choices(name, fields.keySet()));
    }
    return field;
  }

  /**
   * Values of their fields' types. Bounds and options are checked when a value is stored. Empty
   * text is no value, except in a string.
   *
   * @param texts as a person typed them; they win over {@code values}
   * @param base where relative paths start
   */
  public Map<String, @Nullable Object> typed(
      Map<String, ? extends @Nullable Object> values,
      Map<String, String> texts,
      Path base,
      Notation notation) {
    Map<String, @Nullable Object> given = new LinkedHashMap<>(values);
    given.putAll(texts);
    Notation seen = notation.seeing(type().fields(), given);
    given.replaceAll(
        (name, value) -> {
          FieldType type = field(name).type();
          return Fields.named(
              name,
              () -> {
                Object plain = Json.plain(withIds(type, value));
                boolean blank =
                    plain == null
                        || (plain.equals("")
                            && !type.equals(FieldType.STRING)
                            && (texts.containsKey(name) || !type.equals(FieldType.JSON)));
                return blank
                    ? null
                    : Fields.convert(type, plain, texts.containsKey(name), base, zone, seen);
              });
        });
    if (given.get("id") instanceof Number id
        && (!(id instanceof Long whole) || whole < 1 || whole > HIGHEST_ID)) {
      throw BadInputException.inField(
          "id", "'id': " + id + " is out of range: ids start at 1", null);
    }
    return given;
  }

  /** The filter with values that the store can compare, and with an order. */
  public RecordFilter checked(RecordFilter filter, Path base) {
    Map<String, @Nullable Object> values = typed(filter.values(), Map.of(), base, Notation.UNKNOWN);
    values.replaceAll(
        (name, value) ->
            value == null
                ? null
                : Fields.named(name, () -> columns.getOrDefault(name, ID_COLUMN).storable(value)));
    return filter
        .values(values)
        .containing(filter.containing().replace("\0", ""))
        .orderBy(field(filter.order().or(type()::order).orElse("id")).name());
  }

  /** A value that fits the column's type and bounds, as it will be read back. */
  public @Nullable Object fit(Column column, @Nullable Object value) {
    return value == null
        ? null
        : Fields.named(
            column.name(),
            () ->
                column.storable(
                    requireNonNull(Fields.fit(column.field(), value, false, home, zone))));
  }

  public void requireOption(String name, Object value) {
    if (has(name) && !field(name).options().isEmpty()) {
      Fields.named(name, () -> Fields.fit(field(name), value, false, home, zone));
    }
  }

  /** What users see of a row. */
  public Map<String, @Nullable Object> shown(Map<String, @Nullable Object> row) {
    Map<String, @Nullable Object> shown = new LinkedHashMap<>();
    fields.keySet().forEach(name -> shown.put(name, row.get(name)));
    return Collections.unmodifiableMap(shown);
  }

  /** What the type's hook makes of a row. */
  public Map<String, @Nullable Object> applyBeforeSave(Map<String, @Nullable Object> row) {
    return typed(
        RecordMapping.applyBeforeSave(type(), shown(row)), Map.of(), home, Notation.UNKNOWN);
  }

  public ZoneId zone() {
    return zone;
  }

  public Path home() {
    return home;
  }

  /** A whole record, such as one that a step has saved in its data, stands for its id. */
  private @Nullable Object withIds(FieldType type, @Nullable Object given) {
    Object value = RecordComponents.unwrap(given);
    if (type.isReference() && records.has(type.name())) {
      Object parts = value instanceof Record instance ? RecordComponents.of(instance) : value;
      return parts instanceof Map<?, ?> map && map.get("id") != null ? map.get("id") : value;
    }
    if (FieldTypes.holdsReference(type)
        && type.element().isPresent()
        && value instanceof Collection<?> elements) {
      return elements.stream().map(each -> withIds(type.element().get(), each)).toList();
    }
    return value;
  }
}
