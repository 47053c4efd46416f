package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.OwnerStatus;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.model.JobState;
import dev.stepworker.model.MachineView;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The machines that tick on the database, and what their places hold, at one moment. */
final class MachineLoad {
  /** Cron is expected every minute; a little more than that is no cause for alarm. */
  private static final Duration TICKS_STOPPED_AFTER = Duration.ofMinutes(3);

  private final EngineContext context;
  private final List<Machines.Row> machines;
  private final List<Claims.Held> claims;
  private final List<Long> runningAlone;

  MachineLoad(EngineContext context, Tx tx) {
    this.context = context;
    machines = tx.machines().all();
    claims = tx.claims().all();
    runningAlone =
        claims.stream()
            .filter(held -> held.crashed() && held.state() == JobState.RUNNING)
            .filter(held -> OwnerStatus.of(held.owner(), context, tx) == OwnerStatus.ALIVE)
            .map(Claims.Held::jobId)
            .sorted()
            .toList();
  }

  boolean ticksOnAny(List<String> hosts) {
    return machines.stream()
        .anyMatch(machine -> isTicking(machine) && Admission.allows(hosts, machine.host()));
  }

  @Nullable Instant lastTick() {
    return machines.stream()
        .map(Machines.Row::lastTick)
        .max(Comparator.naturalOrder())
        .orElse(null);
  }

  /** The places of the machines that still tick. */
  int places() {
    return machines.stream()
        .filter(machine -> isTicking(machine) && !machine.replaced())
        .mapToInt(Machines.Row::places)
        .sum();
  }

  /** The jobs that use up one of the machines' places. */
  List<Long> jobsInPlaces() {
    return claims.stream().filter(held -> held.ownPlace() == null).map(Claims.Held::jobId).toList();
  }

  List<MachineView> machines() {
    return machines.stream()
        // A machine that seems to have been replaced may still be running beside the new one,
        // so it is listed until its ticks stop.
        .filter(machine -> !machine.replaced() || isTicking(machine))
        .map(
            machine ->
                new MachineView(
                    machine.host(),
                    machine.home(),
                    machine.lastTick(),
                    machine.places(),
                    claims.stream()
                        .filter(held -> held.machine().equals(machine.id()))
                        .map(Claims.Held::jobId)
                        .sorted()
                        .toList()))
        .toList();
  }

  /** Why a job that is ready to run, and may use that own place, has no turn yet. */
  Hold holdOnReadyJob(Optional<String> ownPlace) {
    if (machines.stream().noneMatch(this::isTicking)) {
      return new NeedsTurn.NoTicks(lastTick());
    }
    int places = places();
    boolean ownIsFree =
        ownPlace.isPresent()
            && claims.stream().noneMatch(held -> ownPlace.get().equals(held.ownPlace()));
    return jobsInPlaces().size() >= places && !ownIsFree
        ? new NeedsTurn.PlacesFull(places, jobsInPlaces())
        : new NeedsTurn.NextTick(runningAlone);
  }

  private boolean isTicking(Machines.Row machine) {
    return !machine.lastTick().plus(TICKS_STOPPED_AFTER).isBefore(context.now());
  }
}
