package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.checkpoint.Committer;
import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.claim.Lease;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.store.Tx;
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

  /** With more jobs than this for each place, a share is as short as it gets anyway. */
  private static final int MOST_COUNTED_PER_PLACE = 100;

  private final EngineContext context;
  private final TickOptions options;
  private final Claimer claimer;
  private final Budget budget;
  private final PlacePool places;
  private final Lease lease;
  private final Creator createMore;
  private volatile boolean suspectsFirst;
  private boolean suspectRuns;
  private @Nullable Instant lastAwaitedRate;

  /** Makes jobs while the tick runs. */
  @FunctionalInterface
  public interface Creator {
    /**
     * Gives whether there may be new ones.
     *
     * @param idle whether no call runs, so that slow work holds up no lease and no abort
     */
    boolean create(boolean idle, Budget budget);
  }

  public Tick(
      EngineContext context,
      DefinitionResolver definitionResolver,
      Subscriptions subscriptions,
      ClaimOwner owner,
      TickOptions options,
      BooleanSupplier stopRequested,
      Creator createMore) {
    this.createMore = createMore;
    this.context = context;
    this.options = options;

    lease = new Lease(context, owner);
    claimer = new Claimer(context, definitionResolver, owner, options);
    budget =
        new Budget(
            context.stopwatch(),
            options.budget().orElse(context.settings().budget()),
            claimer.places(),
            stopRequested,
            this::countWaiting);
    places =
        new PlacePool(
            new TickServices(
                context,
                definitionResolver,
                new JobFinisher(context, subscriptions),
                owner,
                lease,
                budget,
                new Committer(context.store(), this::refill),
                options.listener()));
  }

  Budget budget() {
    return budget;
  }

  /** {@code mayCreate} makes it ask for new jobs even if none is ready. */
  public TickResult run(boolean mayCreate) {
    context
        .store()
        .change(
            tx -> {
              tx.readyQueue().startTick(options.filter());
              tx.readyQueue().wake(context.now());
            });
    List<ReadyGroup> lanes = claimer.prepare();
    suspectsFirst = lanes.stream().anyMatch(ReadyGroup::suspect);
    boolean more = !lanes.isEmpty() || mayCreate;
    while (more) {
      // Taken first: a turn that ends after the claim may leave new work behind.
      boolean wasIdle = places.active() == 0;
      boolean started = false;
      boolean expectsMore = false;
      try {
        if (!wasIdle) {
          lease.keep();
        }
        places.watch();
        // However short the budget, and however slow the start, a tick moves something.
        boolean mayStart = claimer.claimed() == 0 ? !budget.isStopRequested() : !budget.isOver();
        started = mayStart && dispatch();
        expectsMore = wasIdle && !started && !budget.isOver() && awaitsRate();
      } catch (UnavailableException e) {
        // While calls run, the outage may pass before a checkpoint or the lease must give up.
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

  /** Gives whether it did something that is worth another look at once. */
  private boolean dispatch() {
    if (suspectsFirst) {
      return dispatchAfterDeath();
    }
    int free = claimer.places() - places.active();
    claimer.prepare();
    // Looking needs no write lock, which most of these polls would take for nothing.
    if (context
            .store()
            .read(
                tx ->
                    tx.readyQueue().hasDue(context.now())
                        || (free > 0 && claimer.waiting(tx, 1, false) > 0))
        && start(free, false)) {
      return true;
    }
    if (claimer.claimed() < options.limit()
        && !budget.isOver()
        && createMore.create(places.active() == 0, budget)) {
      return true;
    }
    // Everyone has had a turn, so those who made way get the time that is left.
    List<Long> yielded =
        free > 0 && claimer.claimed() < options.limit() ? places.takeYielded() : List.of();
    if (yielded.isEmpty()) {
      return false;
    }
    context.store().change(tx -> yielded.forEach(tx.readyQueue()::allowAnotherTurn));
    return true;
  }

  /**
   * Jobs that were running at a death each run with nothing beside them, so that one which kills
   * its worker takes no other along. Only jobs of a higher priority go before them.
   */
  private boolean dispatchAfterDeath() {
    boolean idle = places.active() == 0;
    if (suspectRuns && !idle) {
      return false;
    }
    suspectRuns = false;
    int free = claimer.places() - places.active();
    OptionalInt urgent = context.store().read(tx -> claimer.countAheadOfSuspects(tx, free));
    if (urgent.isEmpty()) {
      suspectsFirst = false;
      return true;
    }
    if (urgent.getAsInt() > 0 && start(urgent.getAsInt(), false)) {
      return true;
    }
    if (idle) {
      suspectRuns = start(1, true);
      suspectsFirst = suspectRuns;
    }
    return idle;
  }

  /**
   * Keeps the tick alive while a job waits for its rate. If the tick exited, a rate of 10 a second
   * would allow only 10 calls a minute.
   */
  private boolean awaitsRate() {
    Instant now = context.now();
    // A test's clock may stand still, and would never get there.
    boolean clockRuns = !now.equals(lastAwaitedRate);
    lastAwaitedRate = now;
    return clockRuns
        && context.store().read(tx -> claimer.expectsMore(tx, now.plus(budget.left())));
  }

  private boolean start(int most, boolean suspects) {
    lease.keep();
    if (lease.isRunningOut()) {
      // Another machine took this worker for dead, so its claims would count for nothing.
      budget.exhaust();
      return false;
    }
    List<Claimer.Claim> claims =
        context
            .store()
            .write(
                tx -> {
                  tx.readyQueue().wake(context.now());
                  return claimer.claim(tx, most, suspects);
                });
    claims.forEach(places::start);
    return !claims.isEmpty();
  }

  private List<Claimer.Claim> refill(Tx tx, int free) {
    return suspectsFirst || budget.isOver() || lease.isRunningOut()
        ? List.of()
        : claimer.claim(tx, free, false);
  }

  private int countWaiting() {
    try {
      return context
          .store()
          .read(
              tx -> claimer.waiting(tx, MOST_COUNTED_PER_PLACE * claimer.places(), suspectsFirst));
    } catch (UnavailableException e) {
      return 0;
    } catch (WorkerException e) {
      // The worker's failure, not that of the call that asked.
      places.fail(e);
      return 0;
    }
  }
}
