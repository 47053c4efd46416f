package dev.stepworker.internal.records.table;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.RecordFilter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows that one piece of work sees. They have all columns, those of removed fields too. */
public interface RowSource {
  /** How many rows are held in memory at once. Each can be 1 MiB. */
  int PAGE = 200;

  /** The types that have a table. */
  List<String> types();

  Optional<TableLayout> layout(String type);

  /**
   * Whether the type's table exists. Its stored layout does not tell, since a user may have dropped
   * the table.
   */
  boolean hasTable(String type);

  /** Finds rows. The filter must be as valid as one from {@link RecordTable#checked}. */
  List<Map<String, @Nullable Object>> find(String type, RecordFilter filter);

  long count(String type, RecordFilter filter);

  /** Whether a row that was found is not stored yet. */
  default boolean isNew(String type, Map<String, @Nullable Object> row) {
    return false;
  }

  default Optional<Map<String, @Nullable Object>> load(String type, Object id) {
    return id instanceof Long && layout(type).isPresent()
        ? find(type, RecordFilter.all().where("id", id)).stream().findFirst()
        : Optional.empty();
  }

  /** False only if no row has one of these ids in that column. It saves asking for each. */
  default boolean mayRefer(String type, Column column, List<Long> ids) {
    return true;
  }

  /** Goes through the rows by id, a page at a time, so that the receiver may change them. */
  default void scan(
      String type, RecordFilter filter, Consumer<Map<String, @Nullable Object>> receiver) {
    for (long after = filter.idAbove(); ; ) {
      List<Map<String, @Nullable Object>> page =
          find(
              type,
              RecordFilter.all()
                  .values(filter.values())
                  .containing(filter.containing())
                  .idAbove(after)
                  .limit(PAGE));
      page.forEach(receiver);
      if (page.size() < PAGE) {
        return;
      }
      after = id(page.get(PAGE - 1));
    }
  }

  /** The table's columns now, which must still have the types that this process knows. */
  default TableLayout layout(RecordTable table) {
    Map<String, Column> stored = layout(table.name()).map(TableLayout::columns).orElse(Map.of());
    for (Column wanted : table.columns()) {
      Column column = stored.get(wanted.name());
      if (column == null
          || column.kind() != wanted.kind()
          || !column.field().type().equals(wanted.field().type())) {
        throw new RecordTypeUnavailable(
            "the type of '"
                + wanted.name()
                + "' in record type '"
                + table.name()
                + "' was changed by another process meanwhile: try again, with the same definition"
                + " on every machine",
            null);
      }
    }
    return layout(table.name()).orElseThrow();
  }

  static Iterable<List<Long>> pages(long[] ids) {
    return () ->
        IntStream.iterate(0, from -> from < ids.length, from -> from + PAGE)
            .mapToObj(
                from ->
                    Arrays.stream(ids, from, Math.min(ids.length, from + PAGE)).boxed().toList())
            .iterator();
  }

  static long id(Map<String, @Nullable Object> row) {
    return (Long) requireNonNull(row.get("id"));
  }
}
