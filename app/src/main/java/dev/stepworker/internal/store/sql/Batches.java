package dev.stepworker.internal.store.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits many rows into batches, each small enough for one statement on both databases. */
public final class Batches {
  private static final int MOST_ROWS = 500;
  private static final int MOST_VALUES = 30_000;
  private static final int MOST_CHARS = 1 << 20;

  private Batches() {}

  /** Reads only one batch of rows at a time, so memory does not grow with their number. */
  public static void each(
      Stream<List<@Nullable Object>> rows, Consumer<List<List<@Nullable Object>>> action) {
    for (Iterator<List<@Nullable Object>> next = rows.iterator(); next.hasNext(); ) {
      List<List<@Nullable Object>> batch = new ArrayList<>();
      int values = 0;
      long chars = 0;
      while (next.hasNext()
          && batch.size() < MOST_ROWS
          && values < MOST_VALUES
          && chars < MOST_CHARS) {
        List<@Nullable Object> row = next.next();
        batch.add(row);
        values += row.size();
        for (Object value : row) {
          chars += value instanceof String text ? text.length() : 0;
        }
      }
      action.accept(batch);
    }
  }

  /** As {@link #each}, for single values, such as the ids after an {@code in}. */
  public static void eachValue(Collection<?> values, Consumer<List<?>> action) {
    each(
        values.stream().map(value -> row(value)),
        batch -> action.accept(batch.stream().map(row -> row.get(0)).toList()));
  }

  public static List<@Nullable Object> row(@Nullable Object... values) {
    return Arrays.asList(values);
  }
}
