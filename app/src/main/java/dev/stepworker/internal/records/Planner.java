package dev.stepworker.internal.records;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Works out and checks changes to one type's records. It changes nothing. */
final class Planner {
  /** A record fits in a loop's item, and two of them in an event. */
  private static final int MOST_BYTES = 1 << 20;

  /** A row before and after. A new one has no {@code before}, and may have no id yet. */
  record Plan(
      @Nullable Map<String, @Nullable Object> before, Map<String, @Nullable Object> after) {}

  private final Table table;
  private final RowSource rows;
  private final Layout layout;

  Planner(Table table, RowSource rows) {
    this.table = table;
    this.rows = rows;
    layout = rows.layout(table);
  }

  /** The one row that matches, or null. */
  @Nullable Map<String, @Nullable Object> find(Map<String, @Nullable Object> match) {
    List<Map<String, @Nullable Object>> found =
        match.isEmpty()
            ? List.of()
            : rows.find(
                table.name(),
                table.checked(
                    RecordFilter.all().values(match).orderBy("id").limit(2), table.home()));
    if (found.size() > 1
        && rows.isNew(table.name(), found.get(0)) != rows.isNew(table.name(), found.get(1))) {
      // Someone else has just created what this job is about to. Its checkpoint will make them one.
      return found.get(rows.isNew(table.name(), found.get(0)) ? 0 : 1);
    }
    if (found.size() > 1) {
      throw new BadInputException(
          "several "
              + table.name()
              + " records match "
              + Texts.line(Json.write(match), 200)
              + ", such as "
              + found.get(0).get("id")
              + " and "
              + found.get(1).get("id")
              + ": match on a unique field");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  /**
   * @param ownReferences whether to check references to the same type now, which an import cannot
   */
  Plan plan(
      @Nullable Map<String, @Nullable Object> before,
      Map<String, @Nullable Object> given,
      boolean ownReferences) {
    Map<String, @Nullable Object> after = merged(before, given);
    if (table.type().beforeSave().isPresent()) {
      set(after, table.hooked(after));
    }
    return checked(before, after, ownReferences);
  }

  /** Checks a plan anew without the hook, whose time stamp or token the caller has already seen. */
  Plan again(Plan first) {
    return checked(first.before(), merged(first.before(), first.after()), true);
  }

  private Map<String, @Nullable Object> merged(
      @Nullable Map<String, @Nullable Object> before, Map<String, @Nullable Object> given) {
    Map<String, @Nullable Object> after = new LinkedHashMap<>();
    Object id = before == null ? given.get("id") : before.get("id");
    if (given.get("id") != null && !Objects.equals(given.get("id"), id)) {
      throw BadInputException.inField("id", "'id' cannot change: leave it out of the values", null);
    }
    after.put("id", id);
    layout
        .columns()
        .keySet()
        .forEach(name -> after.put(name, before == null ? null : before.get(name)));
    set(after, given);
    return after;
  }

  private Plan checked(
      @Nullable Map<String, @Nullable Object> before,
      Map<String, @Nullable Object> after,
      boolean ownReferences) {
    for (Column column : layout.columns().values()) {
      String name = column.name();
      Object value = after.get(name);
      if (value == null
          && (column.field().isRequired() || (table.has(name) && table.field(name).isRequired()))) {
        throw Fields.missing(column.field());
      }
      if (value != null && (before == null || !value.equals(before.get(name)))) {
        after.put(name, checked(column, value, after.get("id")));
        if (table.has(name) && (ownReferences || !refersToOwnType(column))) {
          checkReferences(column, after);
        }
      }
    }
    if (Json.exceeds(Json.write(after), MOST_BYTES)) {
      throw new BadInputException(
          "the record is over the limit of 1 MiB: keep large values in a file, and its path in the"
              + " record");
    }
    table
        .type()
        .recordClass()
        .ifPresent(recordClass -> Mapping.requireLoadable(recordClass, before, after));
    return new Plan(before, after);
  }

  List<Column> ownReferences() {
    return layout.columns().values().stream()
        .filter(column -> table.has(column.name()) && refersToOwnType(column))
        .toList();
  }

  void checkReferences(Column column, Map<String, @Nullable Object> row) {
    Integrity.requireTargets(table, rows, column, row.get(column.name()));
    if (refersToOwnType(column) && table.type().parent().equals(Optional.of(column.name()))) {
      Integrity.requireNoCircle(table, rows, column.name(), row.get("id"), row.get(column.name()));
    }
  }

  /** The sorted ids of the records that match, if all of them may go. */
  long[] deletable(RecordFilter filter) {
    LongStream.Builder found = LongStream.builder();
    if (filter.offset() == 0 && filter.limit() == Long.MAX_VALUE) {
      rows.scan(table.name(), filter, row -> found.add(RowSource.id(row)));
    } else {
      rows.find(table.name(), filter).forEach(row -> found.add(RowSource.id(row)));
    }
    long[] ids = found.build().sorted().toArray();
    Integrity.requireUnreferred(table, rows, ids);
    return ids;
  }

  private void set(Map<String, @Nullable Object> row, Map<String, @Nullable Object> values) {
    for (Column column : layout.columns().values()) {
      Object value = values.getOrDefault(column.name(), row.get(column.name()));
      row.put(column.name(), value == null ? column.defaultValue() : value);
    }
  }

  private Object checked(Column column, Object given, @Nullable Object id) {
    Object value = requireNonNull(table.fit(column, given));
    table.requireOption(column.name(), value);
    if (column.stored().unique()) {
      Integrity.requireUnique(table, rows, column, value, id);
    }
    return value;
  }

  private boolean refersToOwnType(Column column) {
    return column.target().equals(Optional.of(table.name()));
  }
}
