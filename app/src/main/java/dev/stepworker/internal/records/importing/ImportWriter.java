package dev.stepworker.internal.records.importing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.records.ChangeApplier;
import dev.stepworker.internal.records.ChangePlanner;
import dev.stepworker.internal.records.ChangePlanner.Plan;
import dev.stepworker.internal.records.table.Column;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RowMatching;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.records.table.UniqueValueTaken;
import dev.stepworker.internal.store.record.RecordRows;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ImportResult;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Stores an import's plans under the lock. A batch takes a few statements if its plans still hold
 * and clash with nothing. Any other batch is planned again row by row, which keeps what others have
 * written meanwhile, and finds the line to blame.
 */
final class ImportWriter {
  private final RecordTable table;
  private final ChangeApplier applier;
  private final ChangePlanner planner;
  private final RecordRows stored;
  private final ReferenceTargets targets;
  private final String source;
  private final ToLongFunction<UniqueValueTaken> firstLineThatSets;
  private final boolean sameLayout;
  private final List<Column> ownReferences;

  /** The id of each row, if they are to be visited again for their own references. */
  private final LongStream.Builder ids = LongStream.builder();

  private long created;
  private long updated;
  private long unchanged;

  ImportWriter(
      RecordTable table,
      ChangeApplier applier,
      String source,
      String plannedLayout,
      ToLongFunction<UniqueValueTaken> firstLineThatSets) {
    this.firstLineThatSets = firstLineThatSets;
    this.table = table;
    this.applier = applier;
    this.source = source;
    planner = applier.planner();
    stored = applier.rows().of(table.name());
    targets = new ReferenceTargets(table, applier.rows());
    sameLayout = planner.layout().text().equals(plannedLayout);
    ownReferences = planner.ownReferences();
  }

  void store(List<ImportRow> batch) {
    Map<Long, Map<String, @Nullable Object>> current = stored.load(ImportRow.ids(batch));
    if (sameLayout
        && batch.stream()
            .allMatch(row -> row.before().equals(ImportRow.json(current.get(row.id()))))) {
      List<Plan> plans = batch.stream().map(row -> plan(row, current.get(row.id()))).toList();
      List<Plan> changes =
          plans.stream().filter(plan -> !plan.after().equals(plan.before())).toList();
      if (clashWithNothing(changes)) {
        applier.storeAll(changes);
        plans.forEach(this::count);
        return;
      }
    }
    for (ImportRow row : batch) {
      Plan plan;
      try {
        plan =
            planner.plan(
                current.get(row.id()), row.values(), ChangePlanner.Checks.ALL_BUT_OWN_REFERENCES);
      } catch (BadInputException e) {
        throw row.refusal(source, withEarlierLine(row, e));
      }
      applier.store(plan);
      count(plan);
    }
  }

  /**
   * Rewords a duplicate's refusal to name the earlier line of the file. The record from that line
   * is rolled back, so its id would mean nothing to the user.
   */
  private BadInputException withEarlierLine(ImportRow row, BadInputException refusal) {
    if (refusal.getCause() instanceof UniqueValueTaken taken) {
      long line = firstLineThatSets.applyAsLong(taken);
      if (line < row.line()) {
        return taken.refusal("is on line " + line + " too: keep one, or use another value");
      }
    }
    return refusal;
  }

  /** If the type refers to itself, a check for the same batches once all are stored. */
  Optional<Consumer<List<ImportRow>>> ownReferenceCheck() {
    if (ownReferences.isEmpty()) {
      return Optional.empty();
    }
    PrimitiveIterator.OfLong next = ids.build().iterator();
    RecordRows references =
        applier
            .rows()
            .tx()
            .records(table.name(), ownReferences.stream().map(Column::stored).toList());
    return Optional.of(
        batch -> {
          List<Long> own = batch.stream().map(row -> next.nextLong()).toList();
          Map<Long, Map<String, @Nullable Object>> records = references.load(own);
          ownReferences.forEach(column -> targets.fetch(column, records.values()));
          for (int i = 0; i < batch.size(); i++) {
            Map<String, @Nullable Object> record = requireNonNull(records.get(own.get(i)));
            try {
              ownReferences.forEach(column -> planner.checkReferences(column, record, targets));
            } catch (BadInputException e) {
              throw batch.get(i).refusal(source, e);
            }
          }
        });
  }

  ImportResult result() {
    return new ImportResult(created, updated, unchanged);
  }

  private static Plan plan(ImportRow row, @Nullable Map<String, @Nullable Object> before) {
    return new Plan(
        before,
        row.after().isEmpty()
            ? requireNonNull(before)
            : new LinkedHashMap<>(Json.parseWrapped(row.after())));
  }

  private boolean clashWithNothing(List<Plan> changes) {
    for (Column column : planner.layout().columns().values()) {
      boolean refers =
          table.has(column.name())
              && column.target().isPresent()
              && !planner.refersToOwnType(column);
      if (refers || column.stored().unique()) {
        List<Map<String, @Nullable Object>> rows =
            changes.stream()
                .filter(plan -> setsValue(plan, column.name()))
                .map(Plan::after)
                .toList();
        if ((column.stored().unique() && !areUnique(column, rows))
            || (refers && !haveTargets(column, rows))) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean setsValue(Plan plan, String name) {
    Object value = plan.after().get(name);
    return value != null && (plan.before() == null || !value.equals(plan.before().get(name)));
  }

  private boolean areUnique(Column column, List<Map<String, @Nullable Object>> rows) {
    List<Object> values = rows.stream().map(row -> requireNonNull(row.get(column.name()))).toList();
    return values.stream().map(value -> RowMatching.key(column.kind(), value)).distinct().count()
            == values.size()
        && !stored.holdsAny(column.stored(), values);
  }

  private boolean haveTargets(Column column, List<Map<String, @Nullable Object>> rows) {
    targets.fetch(column, rows);
    try {
      rows.forEach(row -> planner.checkReferences(column, row, targets));
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  private void count(Plan plan) {
    if (plan.before() == null) {
      created++;
    } else if (plan.after().equals(plan.before())) {
      unchanged++;
    } else {
      updated++;
    }
    if (!ownReferences.isEmpty()) {
      ids.add(RowSource.id(plan.after()));
    }
  }
}
