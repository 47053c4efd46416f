package dev.stepworker.internal.records.importing;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.StoredRows;
import dev.stepworker.internal.records.table.TableLayout;
import dev.stepworker.internal.store.record.RecordColumn;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers the checks of many references from a few queries. It remembers the ids that exist, and
 * their parents, so no record may be deleted or moved while it is in use.
 */
final class ReferenceTargets implements RowSource {
  private static final int MOST_REMEMBERED = 20_000;

  private final RecordTable table;
  private final StoredRows rows;
  private final Map<String, Map<Long, Map<String, @Nullable Object>>> known = new HashMap<>();

  ReferenceTargets(RecordTable table, StoredRows rows) {
    this.table = table;
    this.rows = rows;
  }

  /** Fetches what that column of these rows refers to. */
  void fetch(Column column, Collection<Map<String, @Nullable Object>> referrers) {
    column
        .target()
        .filter(type -> table.records().has(type) && rows.hasTable(type))
        .ifPresent(
            type ->
                fetch(
                    type,
                    referrers.stream().flatMap(row -> Column.references(row.get(column.name())))));
  }

  private Map<Long, Map<String, @Nullable Object>> fetch(String type, Stream<Object> ids) {
    Map<Long, Map<String, @Nullable Object>> found =
        known.computeIfAbsent(type, key -> new HashMap<>());
    if (found.size() > MOST_REMEMBERED) {
      found.clear();
    }
    List<Long> wanted =
        ids.filter(Long.class::isInstance)
            .map(Long.class::cast)
            .filter(id -> !found.containsKey(id))
            .distinct()
            .toList();
    List<RecordColumn> parent =
        table.columns().stream()
            .filter(
                column ->
                    type.equals(table.name())
                        && table.type().parent().equals(Optional.of(column.name())))
            .map(Column::stored)
            .toList();
    found.putAll(rows.tx().records(type, parent).load(wanted));
    return found;
  }

  /** The row has only its id, and its parent if it is of the table's own type. */
  @Override
  public Optional<Map<String, @Nullable Object>> load(String type, Object id) {
    Map<String, @Nullable Object> row = known.getOrDefault(type, Map.of()).get(id);
    return Optional.ofNullable(row != null ? row : fetch(type, Stream.of(id)).get(id));
  }

  @Override
  public List<String> types() {
    return rows.types();
  }

  @Override
  public Optional<TableLayout> layout(String type) {
    return rows.layout(type);
  }

  @Override
  public boolean hasTable(String type) {
    return rows.hasTable(type);
  }

  @Override
  public List<Map<String, @Nullable Object>> find(String type, RecordFilter filter) {
    return rows.find(type, filter);
  }

  @Override
  public long count(String type, RecordFilter filter) {
    return rows.count(type, filter);
  }
}
