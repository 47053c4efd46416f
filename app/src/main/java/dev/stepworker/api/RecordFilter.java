package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Selects records, and sorts them. Immutable. */
public final class RecordFilter {
  private static final RecordFilter ALL = new RecordFilter();

  private Map<String, @Nullable Object> values = Map.of();
  private String text = "";
  private long idAbove;
  private @Nullable String order;
  private boolean descending;
  private long offset;
  private long limit = Long.MAX_VALUE;

  private RecordFilter() {}

  /** Every record, in its type's order. */
  public static RecordFilter all() {
    return ALL;
  }

  /**
   * Only records with this value in that field, or in {@code id}; with null, those that have none.
   */
  public RecordFilter where(String field, @Nullable Object value) {
    Map<String, @Nullable Object> more = new LinkedHashMap<>(values);
    more.put(requireNonNull(field), value);
    return values(more);
  }

  /** Replaces all that {@link #where} has set. */
  public RecordFilter values(Map<String, ? extends @Nullable Object> byField) {
    return change(
        filter -> filter.values = Collections.unmodifiableMap(new LinkedHashMap<>(byField)));
  }

  public Map<String, @Nullable Object> values() {
    return values;
  }

  /**
   * Only records with this text in a text, path, list, map or JSON field. A to Z match in either
   * case.
   */
  public RecordFilter containing(String part) {
    return change(filter -> filter.text = requireNonNull(part));
  }

  /** Empty if any text will do. */
  public String containing() {
    return text;
  }

  /**
   * Selects only records with a higher id. With the records sorted by id, this is the way to page
   * through them, since later pages are as quick as the first.
   */
  public RecordFilter idAbove(long id) {
    return change(filter -> filter.idAbove = id);
  }

  public long idAbove() {
    return idAbove;
  }

  /** Sorts by this field, then by id. Records without a value come first. */
  public RecordFilter orderBy(String field) {
    return change(filter -> filter.order = requireNonNull(field));
  }

  public Optional<String> order() {
    return Optional.ofNullable(order);
  }

  /** Reverses the order. */
  public RecordFilter descending() {
    return change(filter -> filter.descending = true);
  }

  public boolean isDescending() {
    return descending;
  }

  /** Skips this many records. The default is 0. */
  public RecordFilter offset(long count) {
    Require.that(count >= 0, "the offset must not be negative");
    return change(filter -> filter.offset = count);
  }

  public long offset() {
    return offset;
  }

  /** Selects at most this many records. No limit by default. */
  public RecordFilter limit(long count) {
    Require.that(count >= 0, "the limit must not be negative");
    return change(filter -> filter.limit = count);
  }

  public long limit() {
    return limit;
  }

  private RecordFilter change(Consumer<RecordFilter> change) {
    RecordFilter copy = new RecordFilter();
    copy.values = values;
    copy.text = text;
    copy.idAbove = idAbove;
    copy.order = order;
    copy.descending = descending;
    copy.offset = offset;
    copy.limit = limit;
    change.accept(copy);
    return copy;
  }
}
