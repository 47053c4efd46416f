package dev.stepworker.internal.store.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits many rows over a few statements, each of a size that both databases take. */
public final class Batches {
  private static final int MOST_ROWS = 500;
  private static final int MOST_VALUES = 30_000;
  private static final int MOST_CHARS = 1 << 20;

  /** Runs one statement. */
  @FunctionalInterface
  public interface Statement {
    /**
     * @param marks such as {@code (?, ?), (?, ?)}, for a {@code values} clause. Both databases name
     *     its columns column1, column2 and so on.
     * @param values those of all its rows, in order
     */
    void run(String marks, List<@Nullable Object> values);
  }

  private Batches() {}

  /** Takes the rows as it needs them, so memory stays flat. {@code marks} are those of one row. */
  public static void each(String marks, Stream<List<@Nullable Object>> rows, Statement statement) {
    for (Iterator<List<@Nullable Object>> next = rows.iterator(); next.hasNext(); ) {
      List<@Nullable Object> values = new ArrayList<>();
      int count = 0;
      long chars = 0;
      for (;
          next.hasNext() && count < MOST_ROWS && values.size() < MOST_VALUES && chars < MOST_CHARS;
          count++) {
        for (Object value : next.next()) {
          values.add(value);
          chars += value instanceof String text ? text.length() : 0;
        }
      }
      statement.run((marks + ", ").repeat(count - 1) + marks, values);
    }
  }

  /** For a list of single values, as in {@code id in (?, ?)}. */
  public static void eachValue(String mark, Collection<?> values, Statement statement) {
    each(mark, values.stream().map(value -> row(value)), statement);
  }

  public static List<@Nullable Object> row(@Nullable Object... values) {
    return Arrays.asList(values);
  }
}
