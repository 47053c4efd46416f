package dev.stepworker.internal.records.table;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.store.record.RecordColumn;
import dev.stepworker.internal.store.record.RecordLayouts;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The columns that a record type's table has, those of removed fields too. */
public record TableLayout(String text, Map<String, Column> columns) {
  public static TableLayout parse(String text) {
    Map<String, Column> columns = new LinkedHashMap<>();
    RecordLayouts.parse(text).forEach(stored -> columns.put(stored.name(), Column.of(stored)));
    return new TableLayout(text, columns);
  }

  List<RecordColumn> stored() {
    return columns.values().stream().map(Column::stored).toList();
  }

  public CellKind kind(String name) {
    return name.equals("id") ? CellKind.WHOLE : requireNonNull(columns.get(name)).kind();
  }
}
