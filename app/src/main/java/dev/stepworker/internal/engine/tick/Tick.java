package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.checkpoint.Committer;
import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.claim.Lease;
import dev.stepworker.internal.engine.claim.OverdueJobs;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One tick: it fills its places with jobs, and watches over them until the last turn has ended. */
public final class Tick {
  private static final Duration POLL = Duration.ofMillis(200);

  /** Waiting jobs are counted only up to this, since more would not shorten a turn's share. */
  private static final int MOST_COUNTED_PER_PLACE = 100;

  private final EngineContext context;
  private final TickOptions options;
  private final JobScope scope;
  private final Claimer claimer;
  private final Budget budget;
  private final PlacePool places;
  private final Lease lease;
  private final OverdueJobs overdue;
  private final JobSource newJobs;
  private volatile boolean crashedJobsFirst;
  private boolean crashedJobRuns;
  private @Nullable Instant lastAwaitedRate;

  /** Creates jobs while the tick runs, from schedules and events. */
  @FunctionalInterface
  public interface JobSource {
    /**
     * Gives whether there may be new jobs.
     *
     * @param idle whether no call runs. Only then may this take long, since the same thread renews
     *     the lease and passes on aborts
     */
    boolean create(boolean idle, Budget budget);
  }

  public Tick(
      EngineContext context,
      DefinitionResolver definitionResolver,
      Subscriptions subscriptions,
      ClaimOwner owner,
      TickOptions options,
      JobScope scope,
      BooleanSupplier stopRequested,
      JobSource newJobs) {
    this.newJobs = newJobs;
    this.context = context;
    this.options = options;
    this.scope = scope;

    lease = new Lease(context, owner);
    claimer = new Claimer(context, definitionResolver, owner, options, scope);
    budget =
        new Budget(
            context.stopwatch(),
            options.budget().orElse(context.settings().budget()),
            claimer.places(),
            stopRequested,
            this::countWaiting);
    JobFinisher finisher = new JobFinisher(context, subscriptions);
    overdue = new OverdueJobs(context, finisher, options, scope);
    places =
        new PlacePool(
            new TickServices(
                context,
                definitionResolver,
                finisher,
                owner,
                lease,
                budget,
                new Committer(context.store(), this::refill),
                options.listener()));
  }

  Budget budget() {
    return budget;
  }

  /**
   * With {@code mayCreate}, it asks its {@link JobSource} for new jobs even if none is ready.
   *
   * @param duringCalls is run often while jobs have turns, and must not take long
   */
  public TickResult run(boolean mayCreate, Runnable duringCalls) {
    boolean due = context.store().write(this::makeReady);
    Claims.Survey survey = claimer.prepare();
    crashedJobsFirst = survey.groups().stream().anyMatch(ReadyGroup::crashed);
    boolean more = !survey.groups().isEmpty() || survey.hasFreedLocks() || mayCreate || due;
    while (more) {
      // Read before dispatching: a turn that ends meanwhile may leave new jobs behind.
      boolean wasIdle = places.active() == 0;
      boolean started = false;
      boolean expectsMore = false;
      try {
        if (!wasIdle) {
          lease.keep();
        }
        places.watch();
        if (!wasIdle) {
          duringCalls.run();
        }
        if (claimer.mustGiveBackAhead(wasIdle)) {
          context.store().change(claimer::giveBackAhead);
        }
        // The first job starts even if the budget is over, so that every tick makes progress.
        boolean mayStart = claimer.claimed() == 0 ? !budget.isStopRequested() : !budget.isOver();
        started = mayStart && dispatch();
        expectsMore = wasIdle && !started && !budget.isOver() && awaitsRate();
      } catch (UnavailableException e) {
        // While calls run, the tick goes on polling: the outage may be over before they are.
        if (wasIdle) {
          places.fail(e);
        }
      } catch (RuntimeException e) {
        places.fail(e);
      }
      more = started || !wasIdle || expectsMore;
      if (more && !started) {
        places.awaitChange(POLL);
      }
    }
    places.close();
    if (places.stuck().isEmpty()) {
      lease.giveUp();
    }
    return new TickResult(claimer.claimed(), places.stuck());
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
  private boolean dispatch() {
    if (crashedJobsFirst) {
      return dispatchAfterDeath();
    }
    int free = claimer.places() - places.shared();
    if (hasJobToStart(free, claimer.prepare())) {
      boolean failedSome = overdue.failSome();
      if (start(new Claimer.Demand(free, Integer.MAX_VALUE, false)) || failedSome) {
        return true;
      }
    }
    if (claimer.claimed() < options.limit()
        && !budget.isOver()
        && newJobs.create(places.active() == 0, budget)) {
      return true;
    }
    // Everyone has had a turn, so those who made way get the time that is left.
    List<Long> madeWay =
        claimer.claimed() < options.limit() ? places.takeJobsThatMadeWay(free > 0) : List.of();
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
    if (urgent.isEmpty()) {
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

  /**
   * Keeps the tick alive while a job waits for its rate. If the tick exited, a rate of 10 a second
   * would allow only 10 calls a minute.
   */
  private boolean awaitsRate() {
    Instant now = context.now();
    // A test's clock may stand still, and the rate would then never let the job through.
    boolean clockRuns = !now.equals(lastAwaitedRate);
    lastAwaitedRate = now;
    return clockRuns
        && context.store().read(tx -> claimer.expectsMore(tx, now.plus(budget.left())));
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
    claimed.claims().forEach(places::start);
    return !claimed.claims().isEmpty() || claimed.mayFindMore();
  }

  /** Claims jobs in the transaction of the checkpoints that have just freed their places. */
  private List<Claimer.Claim> refill(Tx tx, int free) {
    if (crashedJobsFirst || budget.isOver() || lease.isRunningOut()) {
      claimer.giveBackAhead(tx);
      return List.of();
    }
    return claimer.refill(tx, free);
  }

  private int countWaiting() {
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
