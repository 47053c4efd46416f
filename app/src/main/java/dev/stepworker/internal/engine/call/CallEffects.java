package dev.stepworker.internal.engine.call;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.engine.checkpoint.Effect;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.records.RecordAccess;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.JobRow;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The writes that a call asks for: new jobs, events, records and callbacks. Jobs and events are
 * checked at once, and all are stored with the call's checkpoint.
 */
final class CallEffects {
  private final CallServices services;
  private final EngineContext context;
  private final JobRow job;
  private final Supplier<Path> dir;
  private final List<Effect> effects = new ArrayList<>();
  private @Nullable RecordAccess records;
  private boolean over;

  /** Relative paths start from {@code dir}, which can change with each step of a {@code do}. */
  CallEffects(CallServices services, Supplier<Path> dir) {
    this.services = services;
    this.dir = dir;
    context = services.context();
    job = services.job().row();
  }

  void add(Effect effect) {
    if (over) {
      throw new IllegalStateException(
          "the call is over: ask for new jobs and callbacks before it returns, not from a"
              + " callback");
    }
    effects.add(effect);
  }

  void enqueue(NewJob newJob) {
    JobInsert insert =
        NewJobValidator.check(context, newJob, dir.get(), job.invoker()).causedBy(job.asCause());
    add(tx -> tx.jobs().create(insert, context.now()));
  }

  void emit(NewEvent event) {
    EventLog.Emission emission = EventEmitter.check(context, event, dir.get(), job.asCause());
    add(tx -> EventEmitter.store(context, tx, emission));
  }

  RecordAccess records() {
    if (records == null) {
      records = services.records().access(services.job().definitions().records(), dir, this::add);
    }
    return records;
  }

  boolean usedRecords() {
    return records != null;
  }

  /** Gives the effects in the order in which they were asked for, and refuses any further one. */
  List<Effect> finish() {
    over = true;
    return List.copyOf(effects);
  }
}
