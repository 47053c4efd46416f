package dev.stepworker.internal.records;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.bulk.BulkInserts.EventValues;
import dev.stepworker.internal.store.record.RecordColumn;
import dev.stepworker.internal.store.record.RecordRows;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes changes to one type's records in a transaction, each with its event. */
public final class ChangeApplier {
  /** Stores the events of changes. */
  @FunctionalInterface
  public interface Announcer {
    void announce(Tx tx, Stream<EventValues> events);
  }

  private final RecordTable table;
  private final StoredRows rows;
  private final Announcer announcer;
  private final ChangePlanner planner;
  private long skippedTo;

  public ChangeApplier(RecordTable table, StoredRows rows, Announcer announcer) {
    this.table = table;
    this.rows = rows.locked(table);
    this.announcer = announcer;
    planner = new ChangePlanner(table, rows);
  }

  public ChangePlanner planner() {
    return planner;
  }

  public StoredRows rows() {
    return rows;
  }

  /** Gives the row as it is now. */
  public Map<String, @Nullable Object> save(RecordWrite write) {
    Map<String, @Nullable Object> before = planner.find(write.match());
    // An error need not name the record if the caller has chosen it by id or is creating it, as in
    // a form.
    boolean known = Set.of("id").containsAll(write.match().keySet());
    return store(
        known
            ? planner.plan(before, write.values().apply(before), ChangePlanner.Checks.ALL)
            : planner.plan(before, write));
  }

  public long deleteAll(RecordFilter filter) {
    long[] ids = planner.deletable(filter);
    delete(ids);
    return ids.length;
  }

  public Map<String, @Nullable Object> store(ChangePlanner.Plan plan) {
    Map<String, @Nullable Object> before = plan.before();
    Map<String, @Nullable Object> after = plan.after();
    RecordRows stored = rows.of(table.name());
    if (before == null) {
      if (after.get("id") instanceof Long id) {
        skipTo(id);
      }
      after.put("id", stored.insert(after));
      announce(List.of(plan));
    } else if (!after.equals(before)) {
      Map<String, @Nullable Object> changes = new HashMap<>(after);
      changes.entrySet().removeAll(before.entrySet());
      stored.update(RowSource.id(before), changes);
      announce(List.of(plan));
    }
    return after;
  }

  /**
   * Stores changes whose order does not matter, as none gives up or takes a unique value that
   * another has. A new row without an id gets one.
   */
  public void storeAll(List<ChangePlanner.Plan> plans) {
    RecordRows stored = rows.of(table.name());
    List<Map<String, @Nullable Object>> created = new ArrayList<>();
    Map<List<RecordColumn>, List<Map<String, @Nullable Object>>> updated = new LinkedHashMap<>();
    for (ChangePlanner.Plan plan : plans) {
      if (plan.before() == null) {
        created.add(plan.after());
      } else {
        updated
            .computeIfAbsent(
                planner.changed(plan).stream().map(Column::stored).toList(),
                key -> new ArrayList<>())
            .add(plan.after());
      }
    }
    List<Map<String, @Nullable Object>> unnumbered =
        created.stream().filter(row -> row.get("id") == null).toList();
    if (!unnumbered.isEmpty()) {
      Iterator<Long> ids = stored.reserve(unnumbered.size()).iterator();
      unnumbered.forEach(row -> row.put("id", ids.next()));
    }
    stored.insertAll(created);
    updated.forEach(
        (columns, changed) -> rows.tx().records(table.name(), columns).updateAll(changed));
    announce(plans);
  }

  void delete(long[] ids) {
    RecordRows stored = rows.of(table.name());
    for (List<Long> page : RowSource.pages(ids)) {
      Map<Long, Map<String, @Nullable Object>> found = stored.load(page);
      stored.delete(found.keySet());
      announcer.announce(
          rows.tx(),
          page.stream()
              .flatMap(id -> Stream.ofNullable(found.get(id)))
              .map(row -> event("deleted", row, null)));
    }
  }

  /** Keeps new records from getting this id, or a lower one. */
  public void skipTo(long id) {
    if (id > skippedTo) {
      rows.of(table.name()).skipTo(id);
      skippedTo = id;
    }
  }

  private void announce(List<ChangePlanner.Plan> plans) {
    announcer.announce(
        rows.tx(),
        plans.stream()
            .map(
                plan ->
                    event(
                        plan.before() == null ? "created" : "updated",
                        plan.after(),
                        plan.before())));
  }

  private EventValues event(
      String what,
      Map<String, @Nullable Object> record,
      @Nullable Map<String, @Nullable Object> previous) {
    Map<String, Object> fields = new LinkedHashMap<>(Map.of("record", table.shown(record)));
    if (previous != null) {
      fields.put("previous", table.shown(previous));
    }
    return new EventValues(table.name() + "." + what, Json.write(fields));
  }
}
