package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.records.table.IntegrityChecks;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.records.table.RecordTypeUnavailable;
import dev.stepworker.internal.records.table.RowSource;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A call's changes. Each is checked at once against what the job sees, so that a mistake fails the
 * call or item that made it, and is worked out anew inside the checkpoint, so that it builds on
 * what others have written meanwhile.
 */
public final class DeferredAccess extends RecordAccess {
  /** What this needs of the job's turn. */
  public interface TurnSupport {
    PendingChanges pending();

    /** Runs something on the database, whose failures are not the job's. */
    <T> T guarded(Supplier<T> work);

    /** An id that no other record will get. */
    long reserve(RecordTable table);

    /** Has the checkpoint do this. */
    void defer(RecordTable table, Consumer<ChangeApplier> change);
  }

  private final RecordTables tables;
  private final TurnSupport turn;

  public DeferredAccess(
      RecordTables tables, RecordDefinitions records, Supplier<Path> base, TurnSupport host) {
    super(records, base);
    this.tables = tables;
    this.turn = host;
  }

  @Override
  RecordTable table(RecordDefinitions definitions, String type) {
    try {
      return turn.guarded(() -> tables.get(definitions, type));
    } catch (BadInputException e) {
      throw new RecordTypeUnavailable(Texts.cause(e), e);
    }
  }

  @Override
  <T> T read(RecordTable table, Function<RowSource, T> query) {
    // A refusal is thrown only after the transaction, since throwing inside it would close the
    // connection.
    Supplier<T> result =
        turn.guarded(
            () ->
                tables.<Supplier<T>>read(
                    table,
                    rows -> {
                      try {
                        T value = query.apply(turn.pending().over(rows));
                        return () -> value;
                      } catch (WorkerException e) {
                        return () -> {
                          throw e;
                        };
                      }
                    }));
    return result.get();
  }

  @Override
  Map<String, @Nullable Object> save(RecordTable table, RecordWrite write, CallerSees seen) {
    turn.pending().requireRoom(1);
    ChangePlanner.Plan plan =
        read(
            table,
            rows -> {
              ChangePlanner planner = new ChangePlanner(table, rows);
              return planner.plan(planner.find(write.match()), write);
            });
    Long promised =
        plan.after().get("id") == null && seen != CallerSees.NOTHING ? turn.reserve(table) : null;
    ChangePlanner.Plan first =
        new ChangePlanner.Plan(plan.before(), new LinkedHashMap<>(plan.after()));
    ChangePlanner.Plan kept =
        seen == CallerSees.EVERYTHING || table.type().beforeSave().isPresent() ? first : null;
    turn.defer(table, applier -> replay(applier, table, write, kept, seen, promised));
    if (plan.after().get("id") == null) {
      plan.after().put("id", promised != null ? promised : turn.pending().standInId());
    }
    turn.pending().put(table.name(), RowSource.id(plan.after()), plan.after());
    return plan.after();
  }

  private static void replay(
      ChangeApplier applier,
      RecordTable table,
      RecordWrite write,
      ChangePlanner.@Nullable Plan first,
      CallerSees seen,
      @Nullable Long promised) {
    Map<String, @Nullable Object> before = applier.planner().find(write.match());
    ChangePlanner.Plan plan;
    if (first != null && Objects.equals(before, first.before())) {
      plan = applier.planner().recheck(first, write);
    } else if (seen == CallerSees.EVERYTHING) {
      throw new RecordConflict(table.name());
    } else {
      plan = applier.planner().plan(before, write);
    }
    if (before == null && promised != null) {
      // An import may have brought a record with this very id.
      if (applier.rows().load(table.name(), promised).isPresent()) {
        throw new RecordConflict(table.name());
      }
      plan.after().put("id", promised);
    }
    applier.store(plan);
  }

  @Override
  long deleteAll(RecordTable table, RecordFilter checked, CallerSees seen) {
    long[] ids = read(table, rows -> new ChangePlanner(table, rows).deletable(checked));
    turn.pending().requireRoom(ids.length);
    if (ids.length > 0) {
      turn.defer(
          table,
          applier -> {
            LongStream.of(ids)
                .forEach(id -> requireStillMatching(applier.rows(), table, checked, id, seen));
            IntegrityChecks.requireUnreferred(table, applier.rows(), ids);
            applier.delete(ids);
          });
    }
    LongStream.of(ids).forEach(id -> turn.pending().put(table.name(), id, null));
    return ids.length;
  }

  /**
   * Checks at the checkpoint that a record to delete still matches. One that no longer matches must
   * not be deleted, and only one job may be told that it deleted a record.
   */
  private static void requireStillMatching(
      RowSource rows, RecordTable table, RecordFilter filter, long id, CallerSees seen) {
    RecordFilter own =
        RecordFilter.all().values(filter.values()).containing(filter.containing()).where("id", id);
    if (rows.count(table.name(), own) == 0
        && (seen != CallerSees.NOTHING || rows.load(table.name(), id).isPresent())) {
      throw new RecordConflict(table.name());
    }
  }
}
