package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.claim.Lease;
import dev.stepworker.internal.engine.claim.OverdueJobs;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.ReadyGroup;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** Decides what a tick starts next, and claims it. */
final class Dispatcher {
  /** Waiting jobs are counted only up to this, since more would not shorten a turn's share. */
  private static final int MOST_COUNTED_PER_PLACE = 100;

  private final EngineContext context;
  private final JobScope scope;
  private final TickHost host;
  private final Claimer claimer;
  private final Budget budget;
  private final Lease lease;
  private final PlacePool places;
  private final OverdueJobs overdue;
  private final Tick.JobSource newJobs;

  private volatile boolean crashedJobsFirst;
  private volatile boolean crashedJobRuns;
  private volatile long lastCrashedJob;
  private volatile boolean leftCrashedJobs;

  Dispatcher(
      TickServices tick,
      JobScope scope,
      TickHost host,
      Claimer claimer,
      PlacePool places,
      OverdueJobs overdue,
      Tick.JobSource newJobs) {
    context = tick.context();
    budget = tick.budget();
    lease = tick.lease();
    this.scope = scope;
    this.host = host;
    this.claimer = claimer;
    this.places = places;
    this.overdue = overdue;
    this.newJobs = newJobs;
  }

  /** Makes ready the jobs whose time has come, and gives whether there may be any to start. */
  boolean prepare() {
    boolean due = context.store().write(this::makeReady);
    Claims.Survey survey = claimer.prepare();
    crashedJobsFirst = survey.groups().stream().anyMatch(ReadyGroup::crashed);
    return !survey.groups().isEmpty() || survey.hasFreedLocks() || due;
  }

  /** Gives whether the time has come for any job, to go on or to give up. */
  private boolean makeReady(Tx tx) {
    claimer.startTick(tx);
    boolean due = tx.readyQueue().hasDue(scope, context.now());
    if (due) {
      tx.readyQueue().wake(context.now());
    }
    return due;
  }

  /**
   * Starts, fails or creates jobs, and gives whether it did, so that it is worth calling again at
   * once.
   */
  boolean dispatch() {
    if (host.hasOtherCrashedJob()) {
      return false;
    }
    if (crashedJobsFirst) {
      return dispatchAfterDeath();
    }
    int free = claimer.places() - places.shared();
    if (hasJobToStart(free, claimer.prepare())) {
      if (host.endIfOutdated()) {
        return false;
      }
      boolean failedSome = overdue.failSome();
      if (start(new Claimer.Demand(free, Integer.MAX_VALUE, false)) || failedSome) {
        return true;
      }
    }
    if (claimer.isBelowLimit()
        && !budget.isOver()
        && newJobs.create(places.active() == 0, budget)) {
      return true;
    }
    // Everyone has had a turn, so those who made way get the time that is left.
    List<Long> madeWay = claimer.isBelowLimit() ? places.takeJobsThatMadeWay(free > 0) : List.of();
    if (madeWay.isEmpty()) {
      return false;
    }
    context.store().change(tx -> madeWay.forEach(tx.readyQueue()::allowAnotherTurn));
    return true;
  }

  /** Only reads, since most polls find nothing and should not take the write lock for that. */
  private boolean hasJobToStart(int freePlaces, Claims.Survey survey) {
    return survey.hasFreedLocks()
        || context
            .store()
            .read(
                tx ->
                    tx.readyQueue().hasDue(scope, context.now())
                        || (freePlaces > 0
                            ? claimer.waiting(tx, 1, false) > 0
                            : claimer.hasJobForOwnPlace(tx, survey.groups())));
  }

  /**
   * Jobs that were running at a death each run with nothing beside them, so that one which kills
   * its worker takes no other along. Only jobs of a higher priority go before them.
   */
  private boolean dispatchAfterDeath() {
    boolean idle = places.active() == 0;
    if (crashedJobRuns && !idle) {
      return false;
    }
    crashedJobRuns = false;
    int free = claimer.places() - places.shared();
    OptionalInt urgent = context.store().read(tx -> claimer.countAheadOfCrashed(tx, free));
    if (urgent.isEmpty() || host.hasOtherCalls()) {
      leftCrashedJobs = urgent.isPresent();
      crashedJobsFirst = false;
      return true;
    }
    if (urgent.getAsInt() > 0 && start(Claimer.Demand.upTo(urgent.getAsInt(), false))) {
      return true;
    }
    if (idle) {
      crashedJobRuns = start(Claimer.Demand.upTo(1, true));
      crashedJobsFirst = crashedJobRuns;
    }
    return idle;
  }

  /** Claims and starts jobs. Gives whether it did, or may do so if it is called again. */
  private boolean start(Claimer.Demand demand) {
    lease.keep();
    if (lease.isRunningOut()) {
      // Another machine took this worker for dead, so its claims would count for nothing.
      budget.exhaust();
      return false;
    }
    Claimer.Claimed claimed =
        context
            .store()
            .write(
                tx -> {
                  tx.readyQueue().wake(context.now());
                  return claimer.claim(tx, demand);
                });
    if (demand.crashed()) {
      claimed.claims().forEach(claim -> lastCrashedJob = claim.job().id());
    }
    claimed.claims().forEach(places::start);
    return !claimed.claims().isEmpty() || claimed.mayFindMore();
  }

  /** Claims jobs in the transaction of the checkpoints that have just freed their places. */
  List<Claimer.Claim> refill(Tx tx, int free) {
    if (crashedJobsFirst || budget.isOver() || lease.isRunningOut()) {
      claimer.giveBackAhead(tx);
      return List.of();
    }
    return claimer.refill(tx, free);
  }

  boolean runsCrashedJob() {
    return crashedJobRuns && places.active() > 0;
  }

  OptionalLong jobRunningAlone() {
    return runsCrashedJob() ? OptionalLong.of(lastCrashedJob) : OptionalLong.empty();
  }

  /** Whether it has passed over crashed jobs, because other calls of the process were running. */
  boolean leftCrashedJobs() {
    return leftCrashedJobs;
  }

  int countWaiting() {
    try {
      return context
          .store()
          .read(
              tx ->
                  claimer.waiting(tx, MOST_COUNTED_PER_PLACE * claimer.places(), crashedJobsFirst));
    } catch (UnavailableException e) {
      return 0;
    } catch (WorkerException e) {
      // A call has asked for its deadline. This fails the tick, and must not fail that call.
      places.fail(e);
      return 0;
    }
  }
}
