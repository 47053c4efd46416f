package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.cancel.CancelCause;
import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.engine.turn.Turn;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Ends the calls that must end. It never touches the database, so no outage can delay it. */
final class Watchdog implements AutoCloseable {
  private static final Duration STOP_GRACE = Duration.ofSeconds(10);

  private final TickServices services;
  private final Supplier<List<Turn>> turns;
  private final Consumer<WorkerException> failure;
  private final Thread thread = new Thread(this::run, "stepworker-watchdog");

  Watchdog(TickServices services, Supplier<List<Turn>> turns, Consumer<WorkerException> failure) {
    this.services = services;
    this.turns = turns;
    this.failure = failure;
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    Long stopSeenAt = null;
    while (!Thread.currentThread().isInterrupted()) {
      if (stopSeenAt == null && services.budget().isStopRequested()) {
        stopSeenAt = System.nanoTime();
      }
      List<Turn> running = turns.get();
      for (Turn turn : running) {
        if (stopSeenAt != null && System.nanoTime() - stopSeenAt > STOP_GRACE.toNanos()) {
          turn.canceller().cancel(CancelCause.STOPPED);
        }
        turn.canceller().cancelLateCalls();
      }
      if (!running.isEmpty() && services.lease().isRunningOut()) {
        endAll(running);
      }
      LockSupport.parkNanos(50_000_000);
    }
  }

  private void endAll(List<Turn> running) {
    failure.accept(
        new UnavailableException(
            "this worker could not renew its lease in time, as the database was out of reach or the"
                + " worker was frozen; it ended its calls, and their jobs carry on in a later tick",
            null));
    running.forEach(turn -> turn.canceller().cancel(CancelCause.LEASE));
    ClaimOwner owner = services.owner();
    Recovery.endScripts(
        running.stream()
            .flatMap(turn -> owner.registry().callFolders(owner.id(), turn.jobId()).stream())
            .toList(),
        services.lease().grace());
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
