package dev.stepworker.internal.records.table;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.record.RecordRows;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The records of one transaction. */
public final class StoredRows implements RowSource {
  private final Tx tx;
  private final BiFunction<String, String, TableLayout> parser;
  private final Map<String, Optional<TableLayout>> layouts = new HashMap<>();
  private final Map<String, RecordRows> tables = new HashMap<>();
  private final Set<String> present = new HashSet<>();
  private boolean lockedForLong;

  public StoredRows(Tx tx, BiFunction<String, String, TableLayout> parser) {
    this.tx = tx;
    this.parser = parser;
  }

  /**
   * Takes the lock for changing this type's records. Call it before reading anything that the
   * change depends on.
   */
  public StoredRows locked(RecordTable table) {
    if (!lockedForLong) {
      tx.layouts().lock(table.withTargets());
    }
    return this;
  }

  /** In place of {@link #locked}, for a change that can take long. Other types stay writable. */
  public StoredRows lockedForLong(RecordTable table) {
    tx.layouts().lockForLong(table.withTargets());
    lockedForLong = true;
    return this;
  }

  public Tx tx() {
    return tx;
  }

  @Override
  public List<String> types() {
    return tx.layouts().types();
  }

  @Override
  public Optional<TableLayout> layout(String type) {
    return layouts.computeIfAbsent(
        type, key -> tx.layouts().text(type).map(text -> parser.apply(type, text)));
  }

  @Override
  public List<Map<String, @Nullable Object>> find(String type, RecordFilter filter) {
    return of(type).find(filter);
  }

  @Override
  public boolean hasTable(String type) {
    return present.contains(type) || (tx.layouts().hasTable(type) && present.add(type));
  }

  @Override
  public boolean mayRefer(String type, Column column, List<Long> ids) {
    return of(type).holdsAny(column.stored(), List.copyOf(ids));
  }

  @Override
  public long count(String type, RecordFilter filter) {
    return of(type).count(filter);
  }

  /** What users see of the records that match, in flat memory. */
  public void each(
      RecordTable table,
      RecordFilter filter,
      Path base,
      Consumer<Map<String, @Nullable Object>> receiver) {
    layout(table);
    of(table.name()).each(table.checked(filter, base), row -> receiver.accept(table.shown(row)));
  }

  public List<Long> reserve(RecordTable table, int count) {
    return of(table.name()).reserve(count);
  }

  public RecordRows of(String type) {
    return tables.computeIfAbsent(
        type, key -> tx.records(type, layout(type).orElseThrow().stored()));
  }
}
