package dev.stepworker.internal.engine.monitor;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.model.Delivery;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Requests the {@code heartbeat} of the settings every five minutes, on each machine. */
public final class Heartbeat implements PeriodicCheck {
  private static final String NAME = "the heartbeat";
  private static final Duration INTERVAL = Duration.ofMinutes(5);

  private final EngineContext context;
  private final MonitorRequests requests;

  Heartbeat(EngineContext context, MonitorRequests requests) {
    this.context = context;
    this.requests = requests;
  }

  /** Requests it now, if the settings have one, and waits for the answer. */
  public static Optional<Delivery> test(EngineContext context) {
    String url = context.settings().heartbeat();
    if (url == null || !context.hooks().sendsPings()) {
      return Optional.empty();
    }
    Optional<String> error = MonitorRequests.attempt(context, () -> url, "", null);
    return Optional.of(new Delivery("heartbeat", error.map(context::storableLine).orElse(null)));
  }

  @Override
  public Optional<Instant> nextDue(Tx tx) {
    if (context.settings().heartbeat() == null || !context.hooks().sendsPings()) {
      return Optional.empty();
    }
    Instant now = context.now();
    // Whole minutes, or a tick that comes a second earlier than the last one would be passed over.
    // A last request that lies in the future means that the clock has gone back.
    return tx.machines()
        .lastHeartbeat(context.registry().id())
        .map(last -> last.truncatedTo(ChronoUnit.MINUTES))
        .filter(last -> !last.isAfter(now))
        .map(last -> last.plus(INTERVAL))
        .or(() -> Optional.of(ALREADY));
  }

  @Override
  public void run() {
    if (context.store().write(this::takeIfDue)) {
      String url = requireNonNull(context.settings().heartbeat());
      requests.inBackground(() -> requests.send(NAME, NAME, () -> url, "", null));
    }
  }

  private boolean takeIfDue(Tx tx) {
    if (nextDue(tx).filter(due -> !due.isAfter(context.now())).isEmpty()) {
      return false;
    }
    tx.machines().recordHeartbeat(context.registry().id(), context.now());
    return true;
  }
}
