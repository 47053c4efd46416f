package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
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
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** One tick: it fills its places with jobs, and watches over them until the last turn has ended. */
public final class Tick {
  static final Duration POLL = Duration.ofMillis(200);

  private final EngineContext context;
  private final Claimer claimer;
  private final Budget budget;
  private final PlacePool places;
  private final Lease lease;
  private final Dispatcher dispatcher;
  private final IdleWait idleWait;
  private volatile boolean ended;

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
      TickHost host,
      JobSource newJobs) {
    this.context = context;
    lease = new Lease(context, owner);
    claimer = new Claimer(context, definitionResolver, owner, options, scope, host.eagerness());
    budget =
        new Budget(
            context.stopwatch(),
            options.budget().orElse(context.settings().budget()),
            claimer.places(),
            host::isStopRequested,
            this::countWaiting);
    JobFinisher finisher = new JobFinisher(context, subscriptions);
    TickServices services =
        new TickServices(
            context,
            definitionResolver,
            finisher,
            owner,
            lease,
            budget,
            new Committer(context.store(), this::refill),
            host.eagerness(),
            options.listener());
    places = new PlacePool(services);
    OverdueJobs overdue = new OverdueJobs(context, finisher, options, scope);
    dispatcher = new Dispatcher(services, scope, host, claimer, places, overdue, newJobs);
    idleWait = new IdleWait(services, claimer, scope, host.stays());
  }

  /**
   * With {@code mayCreate}, it asks its {@link JobSource} for new jobs even if none is ready.
   *
   * @param meanwhile is run often while the tick waits, and must not take long
   */
  public TickResult run(boolean mayCreate, Runnable meanwhile) {
    Optional<Duration> wait =
        dispatcher.prepare() || mayCreate ? Optional.of(Duration.ZERO) : idleWait.next();
    while (wait.isPresent()) {
      places.awaitChange(wait.get());
      // Read before dispatching: a turn that ends meanwhile may leave new jobs behind.
      boolean wasIdle = places.active() == 0;
      wait = wasIdle ? Optional.empty() : Optional.of(POLL);
      try {
        watch(wasIdle, meanwhile);
        if (mayStart() && dispatcher.dispatch()) {
          wait = Optional.of(Duration.ZERO);
        } else if (wasIdle) {
          wait = idleWait.next();
        }
      } catch (UnavailableException e) {
        // While calls run, the tick goes on polling: the outage may be over before they are.
        if (wasIdle) {
          places.fail(e);
        }
      } catch (RuntimeException e) {
        places.fail(e);
      }
    }
    places.close();
    if (places.stuck().isEmpty()) {
      lease.giveUp();
    }
    return new TickResult(claimer.claimed(), places.stuck());
  }

  private void watch(boolean idle, Runnable meanwhile) {
    if (!idle) {
      lease.keep();
    }
    places.watch();
    meanwhile.run();
    if (claimer.mustGiveBackAhead(idle)) {
      context.store().change(claimer::giveBackAhead);
    }
  }

  /** The first job starts even if the budget is over, so that every tick makes progress. */
  private boolean mayStart() {
    boolean owesFirstTurn = claimer.claimed() == 0 && !ended;
    return owesFirstTurn ? !budget.isStopRequested() : !budget.isOver();
  }

  private List<Claimer.Claim> refill(Tx tx, int free) {
    return dispatcher.refill(tx, free);
  }

  private int countWaiting() {
    return dispatcher.countWaiting();
  }

  public Budget budget() {
    return budget;
  }

  /** Has it look for work now. For any thread, as are the methods below. */
  public void wake() {
    places.wake();
  }

  /** Has it start nothing more, as at the end of its budget. */
  public void end() {
    ended = true;
    budget.exhaust();
    wake();
  }

  public boolean hasCalls() {
    return places.active() > 0;
  }

  public List<Long> stuck() {
    return places.stuck();
  }

  public boolean runsCrashedJob() {
    return dispatcher.runsCrashedJob();
  }

  public OptionalLong jobRunningAlone() {
    return dispatcher.jobRunningAlone();
  }

  public boolean leftCrashedJobs() {
    return dispatcher.leftCrashedJobs();
  }
}
