package dev.stepworker.internal.engine.checkpoint;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.records.ChangeApplier;
import dev.stepworker.internal.records.DeferredAccess;
import dev.stepworker.internal.records.PendingChanges;
import dev.stepworker.internal.records.RecordAccess;
import dev.stepworker.internal.records.table.RecordTable;
import dev.stepworker.internal.store.event.Origin;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a turn has done to records since its last checkpoint, and the ids that it holds for new
 * ones.
 */
public final class TurnRecords {

  private final EngineContext context;

  private final Origin origin;
  private final RecordIds ids;
  private @Nullable PendingChanges changes;

  /** {@code origin} is the cause that the events of these changes name. */
  public TurnRecords(EngineContext context, TurnDatabase database, Origin origin) {
    this(context, origin, new RecordIds(context, database));
  }

  private TurnRecords(EngineContext context, Origin origin, RecordIds ids) {
    this.context = context;
    this.origin = origin;
    this.ids = ids;
  }

  /** For a call that runs beside others, and so must not see their changes. */
  public TurnRecords separate() {
    return new TurnRecords(context, origin, ids);
  }

  /** The last call's changes count. Without this, the next call that uses records drops them. */
  void keepChanges() {
    requireNonNull(changes).keep();
  }

  /** After a checkpoint, whatever became of it. */
  void clearChanges() {
    if (changes != null) {
      changes.clear();
    }
  }

  /** For one call, which hands what it asks for to {@code effects}. */
  public RecordAccess access(
      RecordDefinitions definitions, Supplier<Path> base, Consumer<Effect> effects) {
    PendingChanges pending = changes == null ? new PendingChanges() : changes;
    changes = pending;
    pending.dropUnkept();
    return new DeferredAccess(
        context.tables(),
        definitions,
        base,
        new DeferredAccess.TurnSupport() {
          private ChangeApplier.@Nullable Announcer announcer;

          @Override
          public PendingChanges pending() {
            return pending;
          }

          @Override
          public <T> T guarded(Supplier<T> work) {
            try {
              return work.get();
            } catch (BadInputException e) {
              throw e;
            } catch (WorkerException e) {
              throw new StoreFailure(e);
            }
          }

          @Override
          public long reserve(RecordTable table) {
            return ids.next(table);
          }

          @Override
          public void defer(RecordTable table, Consumer<ChangeApplier> change) {
            if (announcer == null) {
              announcer = EventEmitter.announcer(context, origin);
            }
            ChangeApplier.Announcer events = announcer;
            effects.accept(
                tx -> change.accept(new ChangeApplier(table, context.tables().rows(tx), events)));
          }
        });
  }
}
