package dev.stepworker.internal.engine.monitor;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Emits {@code worker.broken} for the work that a {@code DeathGuard} has set aside. */
final class SetAsideWork implements PeriodicCheck {
  private final EngineContext context;
  private final TroubleEvents events;

  SetAsideWork(EngineContext context) {
    this.context = context;
    events =
        new TroubleEvents(
            context, WorkerEvents.WORKER_BROKEN, new ReportedTroubles.Source("set aside", ""));
  }

  @Override
  public Optional<Instant> nextDue(Tx tx) {
    return TroubleEvents.keys(find(tx)).equals(events.reported(tx))
        ? Optional.empty()
        : Optional.of(ALREADY);
  }

  @Override
  public void run() {
    events.update(this::find);
  }

  /** A plugin that is set aside is left to {@link BrokenDefinitions}. */
  private List<TroubleEvents.Finding> find(Tx tx) {
    return tx.deaths().setAsideOutside(DeathGuard.PLUGINS).stream()
        .map(
            count ->
                new TroubleEvents.Finding(
                    Set.of(count.last().subject()),
                    Map.of(
                        "subject", count.last().subject(),
                        "problem", requireNonNull(count.notice()),
                        "host", context.settings().host())))
        .toList();
  }
}
