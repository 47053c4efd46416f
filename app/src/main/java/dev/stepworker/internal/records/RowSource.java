package dev.stepworker.internal.records;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.RecordFilter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rows that one piece of work sees. They have all columns, those of removed fields too. */
interface RowSource {
  /** The types that have a table. */
  List<String> types();

  Optional<Layout> layout(String type);

  /** A layout outlasts a table that a user has dropped. */
  boolean hasTable(String type);

  /** The filter is one that {@link Table#checked} gave, or as good. */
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

  /** Goes through the rows by id, a page at a time, so that the receiver may change them. */
  default void scan(
      String type, RecordFilter filter, Consumer<Map<String, @Nullable Object>> receiver) {
    int size = 200;
    for (long after = filter.idAbove(); ; ) {
      List<Map<String, @Nullable Object>> page =
          find(
              type,
              RecordFilter.all()
                  .values(filter.values())
                  .containing(filter.containing())
                  .idAbove(after)
                  .limit(size));
      page.forEach(receiver);
      if (page.size() < size) {
        return;
      }
      after = id(page.get(size - 1));
    }
  }

  /** The table's columns now, which must still have the types that this process knows. */
  default Layout layout(Table table) {
    Map<String, Column> stored = layout(table.name()).map(Layout::columns).orElse(Map.of());
    for (Column wanted : table.columns()) {
      Column column = stored.get(wanted.name());
      if (column == null
          || column.kind() != wanted.kind()
          || !column.field().type().equals(wanted.field().type())) {
        throw new Unusable(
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

  static long id(Map<String, @Nullable Object> row) {
    return (Long) requireNonNull(row.get("id"));
  }
}
