package dev.stepworker.internal.records;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.RecordDefinitions;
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
public final class DeferredAccess extends Access {
  /** What this needs of the job's turn. */
  public interface Host {
    PendingChanges pending();

    /** Runs something on the database, whose failures are not the job's. */
    <T> T guarded(Supplier<T> work);

    /** An id that no other record will get. */
    long reserve(RecordTable table);

    /** Has the checkpoint do this. */
    void defer(RecordTable table, Consumer<Applier> change);
  }

  private final Tables tables;
  private final Host host;

  public DeferredAccess(Tables tables, RecordDefinitions records, Supplier<Path> base, Host host) {
    super(records, base);
    this.tables = tables;
    this.host = host;
  }

  @Override
  RecordTable table(RecordDefinitions definitions, String type) {
    try {
      return host.guarded(() -> tables.get(definitions, type));
    } catch (BadInputException e) {
      throw new Unusable(Texts.cause(e), e);
    }
  }

  @Override
  <T> T read(RecordTable table, Function<RowSource, T> query) {
    // A refusal is thrown outside the transaction, which would else lose its connection.
    Supplier<T> result =
        host.guarded(
            () ->
                tables.<Supplier<T>>read(
                    table,
                    rows -> {
                      try {
                        T value = query.apply(host.pending().over(rows));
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
  Map<String, @Nullable Object> save(RecordTable table, Write write, Seen seen) {
    host.pending().requireRoom(1);
    Planner.Plan plan =
        read(
            table,
            rows -> {
              Planner planner = new Planner(table, rows);
              return planner.plan(planner.find(write.match()), write);
            });
    Long promised =
        plan.after().get("id") == null && seen != Seen.NOTHING ? host.reserve(table) : null;
    Planner.Plan first = new Planner.Plan(plan.before(), new LinkedHashMap<>(plan.after()));
    Planner.Plan kept =
        seen == Seen.EVERYTHING || table.type().beforeSave().isPresent() ? first : null;
    host.defer(table, applier -> replay(applier, table, write, kept, seen, promised));
    if (plan.after().get("id") == null) {
      plan.after().put("id", promised != null ? promised : host.pending().standInId());
    }
    host.pending().put(table.name(), RowSource.id(plan.after()), plan.after());
    return plan.after();
  }

  private static void replay(
      Applier applier,
      RecordTable table,
      Write write,
      Planner.@Nullable Plan first,
      Seen seen,
      @Nullable Long promised) {
    Map<String, @Nullable Object> before = applier.planner().find(write.match());
    Planner.Plan plan;
    if (first != null && Objects.equals(before, first.before())) {
      plan = applier.planner().again(first, write);
    } else if (seen == Seen.EVERYTHING) {
      throw new Conflict(table.name());
    } else {
      plan = applier.planner().plan(before, write);
    }
    if (before == null && promised != null) {
      // An import may have brought a record with this very id.
      if (applier.rows().load(table.name(), promised).isPresent()) {
        throw new Conflict(table.name());
      }
      plan.after().put("id", promised);
    }
    applier.store(plan);
  }

  @Override
  long deleteAll(RecordTable table, RecordFilter checked, Seen seen) {
    long[] ids = read(table, rows -> new Planner(table, rows).deletable(checked));
    host.pending().requireRoom(ids.length);
    if (ids.length > 0) {
      host.defer(
          table,
          applier -> {
            LongStream.of(ids)
                .forEach(id -> requireStillDue(applier.rows(), table, checked, id, seen));
            Integrity.requireUnreferred(table, applier.rows(), ids);
            applier.delete(ids);
          });
    }
    LongStream.of(ids).forEach(id -> host.pending().put(table.name(), id, null));
    return ids.length;
  }

  /**
   * A record that has left the filter must stay, and only one job may be told that it deleted it.
   */
  private static void requireStillDue(
      RowSource rows, RecordTable table, RecordFilter filter, long id, Seen seen) {
    RecordFilter own =
        RecordFilter.all().values(filter.values()).containing(filter.containing()).where("id", id);
    if (rows.count(table.name(), own) == 0
        && (seen != Seen.NOTHING || rows.load(table.name(), id).isPresent())) {
      throw new Conflict(table.name());
    }
  }
}
