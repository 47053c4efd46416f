package dev.stepworker.internal.records.migration;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.records.table.TableLayout;
import dev.stepworker.internal.store.record.RecordColumn;
import dev.stepworker.internal.store.record.RecordLayouts;
import dev.stepworker.internal.store.record.RecordRows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes a table follow its definition, if that loses nothing. */
public final class TableMigrator {
  private final RecordTable table;
  private final StoredRows rows;
  private final String type;
  private final boolean exists;
  private final Map<String, Column> before;
  private final Map<String, Column> after = new LinkedHashMap<>();

  public TableMigrator(RecordTable table, StoredRows rows) {
    this.table = table;
    this.rows = rows;
    type = table.name();
    // Dropping the table is how a user gets rid of a type's data for good.
    exists = rows.tx().layouts().hasTable(type);
    before = rows.layout(type).filter(layout -> exists).map(TableLayout::columns).orElse(Map.of());
    before.forEach((name, column) -> after.put(name, column.asRemoved()));
    table.columns().forEach(column -> after.put(column.name(), column));
  }

  /** Gives whether there is a change to make, and throws if it would lose data. */
  public boolean check() {
    if (exists && rows.layout(type).isEmpty()) {
      throw refusal(
          "the database has a table record_"
              + type
              + " that the worker did not make: rename that table, or the type");
    }
    Map<String, String> spellings = new HashMap<>();
    for (String name : after.keySet()) {
      String other = spellings.put(name.toLowerCase(Locale.ROOT), name);
      if (other != null) {
        throw refusal(
            "'"
                + name
                + "' differs only in case from its column '"
                + other
                + "': use that spelling, or another name");
      }
    }
    List<Column> changed = changed();
    for (Column column : exists ? changed : List.<Column>of()) {
      new MigrationBlockers(table, rows, before.get(column.name()), column)
          .find()
          .ifPresent(
              reason -> {
                throw refusal(reason);
              });
    }
    return !exists || !changed.isEmpty();
  }

  /** Checks again, since another process may have made the change, or new records, meanwhile. */
  public void apply() {
    if (!check()) {
      return;
    }
    RecordLayouts layouts = rows.tx().layouts();
    if (!exists) {
      layouts.create(type);
    }
    for (Column column : changed()) {
      Column old = before.get(column.name());
      boolean converts = old != null && ValueConverter.isNeeded(old, column);
      boolean indexes =
          old == null
              || converts
              || old.stored().unique() != column.stored().unique()
              || old.stored().indexed() != column.stored().indexed();
      if (old == null) {
        layouts.add(type, column.stored());
      } else if (indexes) {
        layouts.dropIndexes(type, old.stored());
      }
      if (old != null && converts) {
        convert(old, column);
      }
      Object fill = column.defaultValue();
      if (fill != null) {
        rows.tx().records(type, List.of()).fill(column.stored(), fill);
      }
      if (indexes) {
        layouts.index(type, column.stored());
      }
    }
    layouts.record(type, after.values().stream().map(Column::stored).toList());
  }

  private void convert(Column old, Column column) {
    // No field can have a space in its name.
    RecordColumn next = new RecordColumn("next value", column.kind(), false, false, Map.of());
    rows.tx().layouts().add(type, next);
    RecordRows from = rows.tx().records(type, List.of(old.stored()));
    RecordRows to = rows.tx().records(type, List.of(next));
    for (long last = 0; ; ) {
      List<Map<String, @Nullable Object>> page =
          from.find(RecordFilter.all().idAbove(last).limit(RowSource.PAGE));
      if (page.isEmpty()) {
        break;
      }
      List<Map<String, @Nullable Object>> converted = new ArrayList<>();
      for (Map<String, @Nullable Object> row : page) {
        last = RowSource.id(row);
        Object value = row.get(column.name());
        if (value != null) {
          converted.add(
              Map.of("id", last, next.name(), ValueConverter.value(table, old, column, value)));
        }
      }
      to.updateAll(converted);
    }
    rows.tx().layouts().replace(type, old.stored(), next);
  }

  private List<Column> changed() {
    return after.values().stream()
        .filter(
            column ->
                !before.containsKey(column.name())
                    || !requireNonNull(before.get(column.name())).stored().equals(column.stored()))
        .toList();
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(
        "the table of record type '" + type + "' cannot follow its definition: " + reason);
  }
}
