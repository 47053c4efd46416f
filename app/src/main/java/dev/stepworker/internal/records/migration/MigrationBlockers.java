package dev.stepworker.internal.records.migration;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.IntegrityChecks;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowMatching;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Looks for the records that stand in the way of one column's change. */
final class MigrationBlockers {
  private static final int NAMED = 10;

  private final RecordTable table;
  private final RowSource rows;
  private final @Nullable Column old;
  private final Column column;
  private final List<Long> ids = new ArrayList<>();
  private final LongStream.Builder hashes = LongStream.builder();
  private @Nullable String first;
  private long count;

  /** {@code old} is null for a new column. */
  MigrationBlockers(RecordTable table, RowSource rows, @Nullable Column old, Column column) {
    this.table = table;
    this.rows = rows;
    this.old = old;
    this.column = column;
  }

  /** The reason, the records and the fix, if there are any. */
  Optional<String> find() {
    if (isHarmless()) {
      return Optional.empty();
    }
    rows.scan(table.name(), RecordFilter.all(), this::checkRow);
    if (first == null) {
      findDuplicates();
    }
    return Optional.ofNullable(first)
        .map(
            reason ->
                reason
                    + "; in the way: "
                    + Texts.count(count, "record")
                    + " (id "
                    + ids.stream().map(String::valueOf).collect(Collectors.joining(", "))
                    + (count > NAMED ? ", ..." : "")
                    + "). Nothing was changed: undo the edit, and mend those records before you"
                    + " make it again");
  }

  /** Whether every value that may be there is sure to fit, so that no row need be read. */
  private boolean isHarmless() {
    Field field = column.field();
    boolean fills =
        column.defaultValue() != null
            && (old == null || (old.defaultValue() == null && !old.field().isRequired()));
    if (fills && (column.stored().unique() || column.target().isPresent())) {
      return false;
    }
    if (old == null) {
      return !field.isRequired();
    }
    Field was = old.field();
    return !ValueConverter.isNeeded(old, column)
        && (!field.isRequired() || was.isRequired() || old.defaultValue() != null)
        && (!column.stored().unique() || old.stored().unique())
        && (!column.stored().indexed()
            || old.stored().indexed()
            || old.stored().unique()
            || column.kind() != CellKind.TEXT)
        && field.length().orElse(Integer.MAX_VALUE) >= was.length().orElse(Integer.MAX_VALUE)
        && field.decimals().orElse(Integer.MAX_VALUE) >= was.decimals().orElse(Integer.MAX_VALUE)
        && field
            .min()
            .map(min -> was.min().filter(before -> before.compareTo(min) >= 0).isPresent())
            .orElse(true);
  }

  private void checkRow(Map<String, @Nullable Object> row) {
    try {
      Object value = value(row);
      if (value == null && column.field().isRequired()) {
        throw new BadInputException(
            "'"
                + column.name()
                + "' is required, and has no value yet (give it a default, or 'required: false')");
      }
      if (old == null || row.get(column.name()) == null || ValueConverter.isNeeded(old, column)) {
        IntegrityChecks.requireTargets(table, rows, column, value);
      }
      if (value != null && column.stored().unique()) {
        hashes.add(hash(value));
      }
    } catch (BadInputException e) {
      addBlocker(row, Texts.cause(e));
    }
  }

  private @Nullable Object value(Map<String, @Nullable Object> row) {
    Object value = row.get(column.name());
    return old == null || value == null
        ? column.defaultValue()
        : ValueConverter.value(table, old, column, value);
  }

  /** Holds only the values whose hash repeats, so that a large table fits in memory. */
  private void findDuplicates() {
    long[] sorted = hashes.build().sorted().toArray();
    long[] repeated =
        IntStream.range(1, sorted.length)
            .filter(i -> sorted[i] == sorted[i - 1])
            .mapToLong(i -> sorted[i])
            .toArray();
    if (repeated.length == 0) {
      return;
    }
    Map<Object, Long> holders = new HashMap<>();
    rows.scan(
        table.name(),
        RecordFilter.all(),
        row -> {
          Object value = value(row);
          if (value != null && Arrays.binarySearch(repeated, hash(value)) >= 0) {
            Long holder =
                holders.putIfAbsent(RowMatching.key(column.kind(), value), RowSource.id(row));
            if (holder != null) {
              addBlocker(
                  row,
                  "'"
                      + column.name()
                      + "' is to be unique, and "
                      + Texts.quote(Json.text(value))
                      + " of record "
                      + holder
                      + " comes again");
            }
          }
        });
  }

  private long hash(Object value) {
    return RowMatching.key(column.kind(), value)
        .toString()
        .chars()
        .asLongStream()
        .reduce(0, (hash, c) -> hash * 1_000_003 + c);
  }

  private void addBlocker(Map<String, @Nullable Object> row, String reason) {
    first = first == null ? reason : first;
    if (count++ < NAMED) {
      ids.add(RowSource.id(row));
    }
  }
}
