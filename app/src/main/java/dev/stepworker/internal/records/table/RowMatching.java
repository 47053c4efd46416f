package dev.stepworker.internal.records.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the store does with a filter, for rows that are not stored yet. */
public final class RowMatching {
  private RowMatching() {}

  /** Equal for equal values, as 1.10 and 1.1 are. */
  public static Object key(CellKind kind, Object value) {
    return kind == CellKind.JSON
        ? Json.write(value)
        : (kind == CellKind.NUMBER && value instanceof Number)
            ? new BigDecimal(value.toString()).stripTrailingZeros()
            : value;
  }

  public static boolean matches(
      TableLayout layout, RecordFilter filter, Map<String, @Nullable Object> row) {
    for (Map.Entry<String, @Nullable Object> wanted : filter.values().entrySet()) {
      Object value = row.get(wanted.getKey());
      CellKind kind = layout.kind(wanted.getKey());
      if ((value == null || wanted.getValue() == null)
          ? !Objects.equals(value, wanted.getValue())
          : !key(kind, value).equals(key(kind, wanted.getValue()))) {
        return false;
      }
    }
    return RowSource.id(row) > filter.idAbove()
        && (filter.containing().isEmpty() || contains(layout, row, lower(filter.containing())));
  }

  public static Comparator<Map<String, @Nullable Object>> order(
      TableLayout layout, RecordFilter filter) {
    String name = filter.order().orElse("id");
    Comparator<Map<String, @Nullable Object>> order =
        (a, b) -> compare(layout.kind(name), a.get(name), b.get(name));
    order = order.thenComparingLong(RowSource::id);
    return filter.isDescending() ? order.reversed() : order;
  }

  private static int compare(CellKind kind, @Nullable Object a, @Nullable Object b) {
    if (a == null || b == null) {
      return Boolean.compare(a != null, b != null);
    }
    return switch (kind) {
      case WHOLE, NUMBER -> new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString()));
      case TIME -> Instant.parse(a.toString()).compareTo(Instant.parse(b.toString()));
      case DURATION -> Durations.parse(a.toString()).compareTo(Durations.parse(b.toString()));
      case TEXT, JSON, BOOL ->
          Arrays.compareUnsigned(
              key(kind, a).toString().getBytes(UTF_8), key(kind, b).toString().getBytes(UTF_8));
    };
  }

  private static boolean contains(
      TableLayout layout, Map<String, @Nullable Object> row, String part) {
    return layout.columns().values().stream()
        .anyMatch(
            column -> {
              Object value = row.get(column.name());
              return value != null
                  && column.stored().isSearched()
                  && lower(key(column.kind(), value).toString()).contains(part);
            });
  }

  private static String lower(String text) {
    StringBuilder lower = new StringBuilder();
    text.chars().forEach(c -> lower.append((char) (c >= 'A' && c <= 'Z' ? c + 'a' - 'A' : c)));
    return lower.toString();
  }
}
