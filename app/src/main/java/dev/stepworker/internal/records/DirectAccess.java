package dev.stepworker.internal.records;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.store.Store;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Each change in a transaction of its own. Thread-safe. */
public final class DirectAccess extends RecordAccess {
  private final Store store;
  private final RecordTables tables;
  private final Supplier<ChangeApplier.Announcer> announcer;

  public DirectAccess(
      Store store,
      RecordTables tables,
      RecordDefinitions records,
      Path base,
      Supplier<ChangeApplier.Announcer> announcer) {
    super(records, () -> base);
    this.store = store;
    this.tables = tables;
    this.announcer = announcer;
  }

  @Override
  RecordTable table(RecordDefinitions definitions, String type) {
    return tables.get(definitions, type);
  }

  @Override
  <T> T read(RecordTable table, Function<RowSource, T> query) {
    return tables.read(table, query::apply);
  }

  @Override
  Map<String, @Nullable Object> save(RecordTable table, RecordWrite write, CallerSees seen) {
    return change(table, false, applier -> applier.save(write));
  }

  @Override
  long deleteAll(RecordTable table, RecordFilter checked, CallerSees seen) {
    return change(
        table, !checked.values().containsKey("id"), applier -> applier.deleteAll(checked));
  }

  private <T> T change(RecordTable table, boolean many, Function<ChangeApplier, T> work) {
    ChangeApplier.Announcer events = announcer.get();
    return store.write(
        tx -> {
          StoredRows rows = tables.rows(tx);
          return work.apply(
              new ChangeApplier(table, many ? rows.lockedForLong(table) : rows, events));
        });
  }
}
