package dev.stepworker.internal.records;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.IntegrityChecks;
import dev.stepworker.internal.records.table.RecordMapping;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.TableLayout;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Works out and checks changes to one type's records. It changes nothing. */
public final class ChangePlanner {
  /** With this limit, a record fits in a loop's item, and two records fit in an event. */
  private static final int MOST_BYTES = 1 << 20;

  /** A row before and after. A new one has no {@code before}, and may have no id yet. */
  public record Plan(
      @Nullable Map<String, @Nullable Object> before, Map<String, @Nullable Object> after) {}

  /** How far a row is checked against other records. */
  public enum Checks {
    ALL,
    /**
     * Skips references to the row's own type, since in an import a row may refer to a later one.
     */
    ALL_BUT_OWN_REFERENCES,
    /** Reads nothing, so it needs no transaction. */
    ROW_ALONE
  }

  private final RecordTable table;
  private final RowSource rows;
  private final TableLayout layout;

  public ChangePlanner(RecordTable table, RowSource rows) {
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
      // Someone else has just stored the record that this job is about to create. The job keeps
      // seeing its own, and its checkpoint merges the two.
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

  /** Plans a write, and names the record in any refusal. */
  Plan plan(@Nullable Map<String, @Nullable Object> before, RecordWrite write) {
    Map<String, @Nullable Object> given = write.values().apply(before);
    return namingRecordInErrors(before, write, () -> plan(before, given, Checks.ALL));
  }

  public Plan plan(
      @Nullable Map<String, @Nullable Object> before,
      Map<String, @Nullable Object> given,
      Checks checks) {
    Map<String, @Nullable Object> after = merged(before, given);
    if (table.type().beforeSave().isPresent()) {
      set(after, table.applyBeforeSave(after));
    }
    return checked(before, after, checks);
  }

  /**
   * Checks a plan again without running the type's hook. The hook could produce a new time stamp or
   * token, and the caller has already seen the first.
   */
  Plan recheck(Plan first, RecordWrite write) {
    return namingRecordInErrors(
        first.before(),
        write,
        () -> checked(first.before(), merged(first.before(), first.after()), Checks.ALL));
  }

  /**
   * Plans a change. A refusal names the record by its id and by what it was found by, as in "stock
   * 2 (sku 'B-2')".
   */
  private Plan namingRecordInErrors(
      @Nullable Map<String, @Nullable Object> before, RecordWrite write, Supplier<Plan> work) {
    try {
      return work.get();
    } catch (BadInputException e) {
      StringJoiner match = new StringJoiner(", ", " (", ")").setEmptyValue("");
      write.match().entrySet().stream()
          .filter(part -> !part.getKey().equals("id") || before == null)
          .forEach(
              part -> match.add(part.getKey() + " " + Texts.quote(Json.text(part.getValue()))));
      String message =
          IntegrityChecks.describe(table.name(), before == null ? -1 : RowSource.id(before))
              + match
              + ": "
              + e.getMessage();
      throw e.field()
          .map(field -> BadInputException.inField(field, message, e))
          .orElseGet(() -> new BadInputException(message, e));
    }
  }

  public TableLayout layout() {
    return layout;
  }

  /** The columns whose values the plan changes; for a new row, those that it fills. */
  List<Column> changed(Plan plan) {
    Map<String, @Nullable Object> before = plan.before() == null ? Map.of() : plan.before();
    List<Column> changed = new ArrayList<>();
    for (Column column : layout.columns().values()) {
      if (!Objects.equals(plan.after().get(column.name()), before.get(column.name()))) {
        changed.add(column);
      }
    }
    return changed;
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
      Checks checks) {
    for (Column column : layout.columns().values()) {
      String name = column.name();
      Object value = after.get(name);
      if (value == null
          && (column.field().isRequired() || (table.has(name) && table.field(name).isRequired()))) {
        throw Fields.missing(column.field());
      }
      if (value != null && (before == null || !value.equals(before.get(name)))) {
        Object fitting = requireNonNull(table.fit(column, value));
        table.requireOption(name, fitting);
        after.put(name, fitting);
        if (checks != Checks.ROW_ALONE) {
          checkAgainstOthers(column, after, checks);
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
        .ifPresent(recordClass -> RecordMapping.requireLoadable(recordClass, before, after));
    return new Plan(before, after);
  }

  public List<Column> ownReferences() {
    return layout.columns().values().stream()
        .filter(column -> table.has(column.name()) && refersToOwnType(column))
        .toList();
  }

  public void checkReferences(Column column, Map<String, @Nullable Object> row, RowSource others) {
    IntegrityChecks.requireTargets(table, others, column, row.get(column.name()));
    if (refersToOwnType(column) && table.type().parent().equals(Optional.of(column.name()))) {
      IntegrityChecks.requireNoCircle(
          table, others, column.name(), row.get("id"), row.get(column.name()));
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
    IntegrityChecks.requireUnreferred(table, rows, ids);
    return ids;
  }

  private void set(Map<String, @Nullable Object> row, Map<String, @Nullable Object> values) {
    for (Column column : layout.columns().values()) {
      Object value = values.getOrDefault(column.name(), row.get(column.name()));
      row.put(column.name(), value == null ? column.defaultValue() : value);
    }
  }

  private void checkAgainstOthers(Column column, Map<String, @Nullable Object> row, Checks checks) {
    if (column.stored().unique()) {
      IntegrityChecks.requireUnique(
          table, rows, column, requireNonNull(row.get(column.name())), row.get("id"));
    }
    if (table.has(column.name()) && (checks == Checks.ALL || !refersToOwnType(column))) {
      checkReferences(column, row, rows);
    }
  }

  public boolean refersToOwnType(Column column) {
    return column.target().equals(Optional.of(table.name()));
  }
}
