package dev.stepworker.internal.engine;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Ends the calls that must end. It never touches the database, so no outage can delay it. */
final class Watchdog implements AutoCloseable {
  private static final Duration STOP_GRACE = Duration.ofSeconds(10);

  private final Shift shift;
  private final Supplier<List<Turn>> turns;
  private final Consumer<WorkerException> failure;
  private final Thread thread = new Thread(this::run, "stepworker-watchdog");

  Watchdog(Shift shift, Supplier<List<Turn>> turns, Consumer<WorkerException> failure) {
    this.shift = shift;
    this.turns = turns;
    this.failure = failure;
    thread.setDaemon(true);
    thread.start();
  }

  private void run() {
    Long stopSeenAt = null;
    while (!Thread.currentThread().isInterrupted()) {
      if (stopSeenAt == null && shift.budget().isStopRequested()) {
        stopSeenAt = System.nanoTime();
      }
      List<Turn> running = turns.get();
      for (Turn turn : running) {
        if (stopSeenAt != null && System.nanoTime() - stopSeenAt > STOP_GRACE.toNanos()) {
          turn.watch().cancel(Watch.Cause.STOPPED);
        }
        turn.watch().checkTime();
      }
      if (!running.isEmpty() && shift.lease().isRunningOut()) {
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
    running.forEach(turn -> turn.watch().cancel(Watch.Cause.LEASE));
    Owner owner = shift.owner();
    Recovery.endScripts(
        running.stream().map(turn -> owner.machine().folderOf(owner.id(), turn.jobId())).toList(),
        shift.lease().grace());
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
