package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.model.TickListener;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/** Forgets the machines that have stopped ticking, and ends the schedules that only they had. */
final class GoneMachines {
  private record Forgotten(List<Machines.Row> machines, List<String> schedules) {}

  private final Store store;
  private final OwnerRegistry here;
  private final Predicate<String> lacksSchedule;

  /** {@code lacksSchedule} tells whether this home surely has no schedule for a workflow. */
  GoneMachines(Store store, OwnerRegistry here, Predicate<String> lacksSchedule) {
    this.store = store;
    this.here = here;
    this.lacksSchedule = lacksSchedule;
  }

  /** Call it once this home's own tick and schedules are stored. */
  void forget(Instant now, TickListener listener) {
    if (!store.read(tx -> hasWork(tx, now))) {
      return;
    }
    Forgotten forgotten = store.write(tx -> forget(tx, now));
    forgotten.machines().stream().filter(Machines.Row::replaced).forEach(here::removeFolderOf);
    for (String workflow : forgotten.schedules()) {
      listener.notice(
          "the schedule of " + workflow + " has ended: the machines that had it no longer tick");
    }
  }

  private Forgotten forget(Tx tx, Instant now) {
    tx.schedules().lock();
    List<Machines.Row> gone = tx.machines().gone(now);
    gone.forEach(tx.machines()::forget);
    tx.schedules().forget(tx.schedules().forgottenHomes());
    List<String> ended = tx.schedules().unattended().stream().filter(lacksSchedule).toList();
    ended.forEach(tx.schedules()::withdraw);
    return new Forgotten(gone, ended);
  }

  private boolean hasWork(Tx tx, Instant now) {
    return !tx.machines().gone(now).isEmpty()
        || !tx.schedules().forgottenHomes().isEmpty()
        || tx.schedules().unattended().stream().anyMatch(lacksSchedule);
  }
}
