package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.records.migration.TableMigrator;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.records.table.TableLayout;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives record types whose tables have been brought up to their definitions. Thread-safe. */
public final class RecordTables {
  private final Store store;
  private final Path home;
  private final ZoneId zone;
  private final Set<RecordDefinition> applied =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
  private final Map<String, RecordTable> latest = new ConcurrentHashMap<>();
  private final Map<String, TableLayout> layouts = new ConcurrentHashMap<>();

  public RecordTables(Store store, Path home, ZoneId zone) {
    this.store = store;
    this.home = home;
    this.zone = zone;
  }

  /**
   * Returns a type's table, changing it first to fit the definition if need be. Each definition
   * does that at most once, so that a tick which began before an edit does not undo the edit.
   *
   * @throws BadInputException if the type is unknown or broken, or the change would lose data
   */
  public RecordTable get(RecordDefinitions records, String name) {
    RecordDefinition definition = records.get(name);
    RecordTable known = latest.get(name);
    if (known != null && known.definition().equals(definition)) {
      return known;
    }
    RecordTable table = new RecordTable(definition, records, home, zone);
    // The first check runs without the write lock, so that a refusal or an unchanged table does not
    // wait for it.
    if (!applied.contains(definition) && needsChange(table)) {
      store.change(tx -> new TableMigrator(table, rows(tx).lockedForLong(table)).apply());
    }
    applied.add(definition);
    latest.put(name, table);
    return table;
  }

  /**
   * The changes that would lose data.
   *
   * @param apply whether to make the others
   */
  public List<Problem> refusals(RecordDefinitions records, boolean apply) {
    List<Problem> problems = new ArrayList<>();
    for (RecordDefinition definition : records.all()) {
      try {
        if (apply) {
          get(records, definition.name());
        } else {
          RecordTable table = new RecordTable(definition, records, home, zone);
          if (store.exists()) {
            needsChange(table);
          }
        }
      } catch (BadInputException e) {
        problems.add(new Problem(definition.origin(), 1, 1, Texts.cause(e), false));
      }
    }
    return problems;
  }

  /**
   * Whether the table differs from its definition. The check holds the table, since PostgreSQL
   * could otherwise show the old rows with the columns of a change that is under way.
   */
  private boolean needsChange(RecordTable table) {
    return !store.read(tx -> tx.layouts().hasTable(table.name()))
        || read(table, rows -> new TableMigrator(table, rows).check());
  }

  /** What users see of a stored record. */
  public Optional<Map<String, @Nullable Object>> load(
      RecordDefinitions records, String type, long id) {
    RecordTable table = get(records, type);
    return read(
        table,
        rows -> {
          rows.layout(table);
          return rows.load(type, id).map(table::shown);
        });
  }

  public StoredRows rows(Tx tx) {
    return new StoredRows(tx, this::layout);
  }

  /** Reads one type's records, and those that they refer to, on one snapshot. */
  public <T> T read(RecordTable table, Function<StoredRows, T> query) {
    return store.read(
        tx -> {
          tx.layouts().hold(table.name());
          return query.apply(rows(tx));
        });
  }

  /** Caches the parsed layout, since every transaction asks for it. */
  private TableLayout layout(String type, String text) {
    return layouts.compute(
        type,
        (key, known) ->
            known != null && known.text().equals(text) ? known : TableLayout.parse(text));
  }
}
