package dev.stepworker.internal.records.table;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.store.record.CellKind;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What must hold between records: unique values, references that load, and no circle of parents.
 */
public final class IntegrityChecks {
  private static final int NAMED = 10;
  private static final int DEEPEST = 1000;

  private IntegrityChecks() {}

  public static void requireUnique(
      RecordTable table, RowSource rows, Column column, Object value, @Nullable Object ownId) {
    for (Map<String, @Nullable Object> holder :
        rows.find(table.name(), RecordFilter.all().where(column.name(), value))) {
      if (!Objects.equals(holder.get("id"), ownId)) {
        long id = RowSource.id(holder);
        throw new UniqueValueTaken(column, value)
            .refusal(
                "is taken by "
                    + describe(table.name(), id)
                    + ": use another value"
                    + (ownId == null && id > 0
                        ? ", or give the id " + id + " to update that record"
                        : ""));
      }
    }
  }

  public static void requireTargets(
      RecordTable table, RowSource rows, Column column, @Nullable Object value) {
    String target = column.target().filter(table.records()::has).orElse(null);
    if (target != null) {
      Column.references(value)
          .filter(id -> !rows.hasTable(target) || rows.load(target, id).isEmpty())
          .findFirst()
          .ifPresent(
              id -> {
                throw BadInputException.inField(
                    column.name(),
                    "'"
                        + column.name()
                        + "': there is no "
                        + target
                        + " "
                        + Texts.line(id.toString(), 80)
                        + ": give the id of one that exists",
                    null);
              });
    }
  }

  public static void requireNoCircle(
      RecordTable table,
      RowSource rows,
      String field,
      @Nullable Object ownId,
      @Nullable Object parent) {
    Object at = parent;
    for (int depth = 0; at != null; depth++) {
      if (at.equals(ownId) || depth == DEEPEST) {
        throw BadInputException.inField(
            field,
            "'"
                + field
                + "': "
                + (depth == DEEPEST
                    ? "the record would have over 1,000 ancestors"
                    : "the record would be its own ancestor")
                + ": choose another",
            null);
      }
      at = rows.load(table.name(), at).map(row -> row.get(field)).orElse(null);
    }
  }

  /** Refuses if records other than these, which are sorted, refer to one of them. */
  public static void requireUnreferred(RecordTable table, RowSource rows, long[] ids) {
    for (String type : ids.length == 0 ? List.<String>of() : rows.types()) {
      for (Column column : rows.layout(type).orElseThrow().columns().values()) {
        if (column.target().equals(Optional.of(table.name()))
            && isDefined(table.records(), type, column.name())) {
          requireUnreferred(table, rows, ids, type, column);
        }
      }
    }
  }

  private static void requireUnreferred(
      RecordTable table, RowSource rows, long[] ids, String type, Column column) {
    List<Long> referrers = new ArrayList<>();
    long[] count = {0};
    Consumer<Map<String, @Nullable Object>> look =
        row -> {
          boolean goesToo =
              type.equals(table.name()) && Arrays.binarySearch(ids, RowSource.id(row)) >= 0;
          if (!goesToo
              && Column.references(row.get(column.name()))
                  .anyMatch(each -> each instanceof Long id && Arrays.binarySearch(ids, id) >= 0)
              && count[0]++ < NAMED) {
            referrers.add(RowSource.id(row));
          }
        };
    if (column.kind() == CellKind.WHOLE) {
      for (List<Long> page : RowSource.pages(ids)) {
        if (page.size() == 1 || rows.mayRefer(type, column, page)) {
          page.forEach(id -> rows.scan(type, RecordFilter.all().where(column.name(), id), look));
        }
      }
    } else {
      rows.scan(
          type, RecordFilter.all().containing(ids.length == 1 ? Long.toString(ids[0]) : ""), look);
    }
    if (count[0] > 0) {
      throw new BadInputException(
          (ids.length == 1 ? describe(table.name(), ids[0]) + " is" : "some of these records are")
              + " still referred to by '"
              + column.name()
              + "' of "
              + type
              + " "
              + referrers.stream()
                  .map(id -> id < 0 ? "(new)" : id.toString())
                  .collect(Collectors.joining(", "))
              + (count[0] > NAMED ? " and " + (count[0] - NAMED) + " more" : "")
              + ": change or delete those first");
    }
  }

  /**
   * Whether a field's references still protect records from deletion. Those of a removed field do
   * not, since nobody could clear them. Those of a broken type do, since it may yet be mended.
   */
  private static boolean isDefined(RecordDefinitions records, String type, String field) {
    try {
      return records.get(type).type().fields().stream().anyMatch(each -> each.name().equals(field));
    } catch (BadInputException e) {
      return records.has(type);
    }
  }

  public static String describe(String type, long id) {
    return id < 0 ? "a new " + type : type + " " + id;
  }
}
