package dev.stepworker.internal.records;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.store.RecordRows;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Json;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes changes to one type's records in a transaction, each with its event. */
public final class Applier {
  /** Stores an event, given its name and its fields as JSON. */
  @FunctionalInterface
  public interface Announcer {
    void announce(Tx tx, String event, String fields);
  }

  private final Table table;
  private final StoredRows rows;
  private final Announcer announcer;
  private final Planner planner;
  private long skippedTo;

  public Applier(Table table, StoredRows rows, Announcer announcer) {
    this.table = table;
    this.rows = rows.locked();
    this.announcer = announcer;
    planner = new Planner(table, rows);
  }

  Planner planner() {
    return planner;
  }

  StoredRows rows() {
    return rows;
  }

  /** Gives the row as it is now. */
  public Map<String, @Nullable Object> save(Write write) {
    Map<String, @Nullable Object> before = planner.find(write.match());
    return store(planner.plan(before, write.values().apply(before), true));
  }

  public long deleteAll(RecordFilter filter) {
    long[] ids = planner.deletable(filter);
    delete(ids);
    return ids.length;
  }

  Map<String, @Nullable Object> store(Planner.Plan plan) {
    Map<String, @Nullable Object> before = plan.before();
    Map<String, @Nullable Object> after = plan.after();
    RecordRows stored = rows.of(table.name());
    if (before == null) {
      if (after.get("id") instanceof Long id) {
        skipTo(id);
      }
      after.put("id", stored.insert(after));
      announce("created", after, null);
    } else if (!after.equals(before)) {
      Map<String, @Nullable Object> changes = new HashMap<>(after);
      changes.entrySet().removeAll(before.entrySet());
      stored.update(RowSource.id(before), changes);
      announce("updated", after, before);
    }
    return after;
  }

  void delete(long[] ids) {
    for (long id : ids) {
      rows.load(table.name(), id)
          .ifPresent(
              row -> {
                rows.of(table.name()).delete(id);
                announce("deleted", row, null);
              });
    }
  }

  /** Keeps new records from getting this id, or a lower one. */
  void skipTo(long id) {
    if (id > skippedTo) {
      rows.of(table.name()).skipTo(id);
      skippedTo = id;
    }
  }

  private void announce(
      String what,
      Map<String, @Nullable Object> record,
      @Nullable Map<String, @Nullable Object> previous) {
    Map<String, Object> fields = new LinkedHashMap<>(Map.of("record", table.shown(record)));
    if (previous != null) {
      fields.put("previous", table.shown(previous));
    }
    announcer.announce(rows.tx(), table.name() + "." + what, Json.write(fields));
  }
}
