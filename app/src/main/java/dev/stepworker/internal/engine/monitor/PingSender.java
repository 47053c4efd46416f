package dev.stepworker.internal.engine.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.scheduler.ScheduleSync;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.monitor.PingQueue;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/**
 * Sends the queued pings. Each workflow gets a thread, so that a monitor which hangs holds up no
 * other. A ping leaves the queue after one try, whatever the answer.
 */
final class PingSender implements PeriodicCheck {
  /** How long pings wait for a machine on which their workflow loads. */
  private static final Duration GIVE_UP_AFTER = Duration.ofHours(1);

  private final EngineContext context;
  private final MonitorRequests requests;

  PingSender(EngineContext context, MonitorRequests requests) {
    this.context = context;
    this.requests = requests;
  }

  @Override
  public Optional<Instant> nextDue(Tx tx) {
    return context.hooks().sendsPings() && !tx.pings().oldest().isEmpty()
        ? Optional.of(ALREADY)
        : Optional.empty();
  }

  @Override
  public void run() {
    Instant now = context.now();
    for (PingQueue.Ping oldest : context.store().read(tx -> tx.pings().oldest())) {
      String workflow = oldest.workflow();
      boolean loads = ScheduleSync.cannotLoad(context.definitions(), workflow).isEmpty();
      Optional<String> url =
          loads ? context.definitions().workflow(workflow).ping() : Optional.empty();
      if (url.isEmpty() && (loads || oldest.queuedAt().plus(GIVE_UP_AFTER).isBefore(now))) {
        context.store().change(tx -> tx.pings().removeAll(workflow));
      } else if (url.isPresent() && oldest.isFree(now)) {
        requests.inBackground(() -> sendAll(workflow, url.get()));
      }
    }
  }

  private void sendAll(String workflow, String url) {
    Optional<PingQueue.Ping> next = context.store().write(tx -> take(tx, workflow));
    while (next.isPresent()) {
      PingQueue.Ping ping = next.get();
      send(ping, url);
      next =
          context
              .store()
              .write(
                  tx -> {
                    tx.pings().remove(ping);
                    return take(tx, workflow);
                  });
    }
  }

  private Optional<PingQueue.Ping> take(Tx tx, String workflow) {
    return requests.mayBegin() ? tx.pings().take(workflow, context.now()) : Optional.empty();
  }

  private void send(PingQueue.Ping ping, String url) {
    String run = context.store().identity() + " " + ping.jobId() + " " + ping.turn();
    requests.send(
        "the ping of " + ping.workflow(),
        "the ping of job " + ping.jobId() + " (" + ping.workflow() + ")",
        () -> Templates.text(url, Scopes.withSecrets(context, name -> null)),
        switch (ping.signal()) {
          case START -> "/start";
          case SUCCESS -> "";
          case FAILURE -> "/fail";
        },
        UUID.nameUUIDFromBytes(run.getBytes(UTF_8)));
  }
}
