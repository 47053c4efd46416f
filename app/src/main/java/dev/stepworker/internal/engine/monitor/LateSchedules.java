package dev.stepworker.internal.engine.monitor;

import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.query.Health;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.reason.Trouble;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Emits {@code schedule.late}. Run it after the scheduler, or a tick that comes after a break would
 * report the schedules that it is about to serve.
 */
final class LateSchedules implements PeriodicCheck {
  private final EngineContext context;
  private final TroubleEvents events;

  LateSchedules(EngineContext context) {
    this.context = context;
    events =
        new TroubleEvents(
            context, WorkerEvents.SCHEDULE_LATE, new ReportedTroubles.Source("late", ""));
  }

  /** While a schedule is late, each tick looks whether that is over. */
  @Override
  public Optional<Instant> nextDue(Tx tx) {
    if (!context.hooks().followsSchedules()) {
      return Optional.empty();
    }
    return events.reported(tx).isEmpty()
        ? new Health(context).earliestScheduleTrouble(tx)
        : Optional.of(ALREADY);
  }

  @Override
  public void run() {
    events.update(
        tx -> new Health(context).heldUpSchedules(tx).stream().map(this::finding).toList());
  }

  private TroubleEvents.Finding finding(Trouble.ScheduleHeldUp trouble) {
    String problem = context.storable(trouble.text(new TerminalWording(context::describe)));
    return new TroubleEvents.Finding(
        Set.of(trouble.workflow()), Map.of("workflow", trouble.workflow(), "problem", problem));
  }
}
