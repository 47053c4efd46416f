package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.tick.Tick;
import dev.stepworker.internal.engine.tick.TickHost;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The ticks of one {@code worker run}. They overlap as cron's do: a tick whose budget is over
 * starts nothing more, but lasts as long as its slowest call.
 */
final class ForegroundTicks implements AutoCloseable {
  /** How long a job that has said "not yet" waits for its next call. */
  static final Duration NOT_YET_PAUSE = Duration.ofSeconds(1);

  private final EngineContext context;
  private final BooleanSupplier stopRequested;
  private final BlockingQueue<Future<TickResult>> ended = new LinkedBlockingQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool(ForegroundTicks::thread);
  private final CompletionService<TickResult> ticks =
      new ExecutorCompletionService<>(threads, ended);
  private @Nullable Future<TickResult> newest;
  private int live;

  /** Real time, as for all of the run's pauses, since a test's clock may stand still. */
  private final Stopwatch stopwatch = Stopwatch.following(null);

  private volatile Deadline pauseEnd = stopwatch.after(Duration.ZERO);

  private boolean gaveTurns;
  private boolean leftStuckCall;

  ForegroundTicks(EngineContext context, BooleanSupplier stopRequested) {
    this.context = context;
    this.stopRequested = stopRequested;
  }

  private static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "stepworker-run");
    thread.setDaemon(true);
    return thread;
  }

  void start(JobScope scope) {
    live++;
    newest = ticks.submit(() -> tick(scope));
  }

  /**
   * Waits for any tick to end, and gives whether that was the newest. Throws what it has thrown.
   */
  boolean awaitEnd(Duration most) throws InterruptedException {
    Future<TickResult> tick = ended.poll(most.toMillis(), TimeUnit.MILLISECONDS);
    if (tick == null) {
      return false;
    }
    live--;
    try {
      TickResult result = tick.get();
      leftStuckCall |= !result.stuck().isEmpty();
      gaveTurns |= result.turns() > 0;
      return tick == newest;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) requireNonNull(e.getCause());
    }
  }

  /** Whether a tick that has ended since the last call gave any job a turn. */
  boolean takeGaveTurns() {
    boolean gave = gaveTurns;
    gaveTurns = false;
    return gave;
  }

  boolean areOver() {
    return live == 0;
  }

  boolean leftStuckCall() {
    return leftStuckCall;
  }

  private TickResult tick(JobScope scope) {
    try (ClaimOwner owner = context.registry().newOwner()) {
      return new Tick(
              context,
              new DefinitionResolver(context, context.definitions()),
              Subscriptions.current(context),
              owner,
              TickOptions.defaults(),
              scope,
              TickHost.of(stopRequested, Eagerness.NONE),
              (idle, budget) -> !idle && scope.family() > 0 && allowFurtherTurns(scope, owner))
          .run(false, () -> {});
    } finally {
      if (scope.wakesStalled()) {
        pauseEnd = stopwatch.after(NOT_YET_PAUSE);
      }
    }
  }

  /** Lets the ticks finish their calls, as at the end of a budget, and waits for that. */
  @Override
  public void close() {
    threads.shutdownNow();
    boolean interrupted = Thread.interrupted();
    while (live > 0) {
      try {
        ended.take();
        live--;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Whether the jobs that have said "not yet" may have their next turn. If so, their next pause
   * begins.
   */
  boolean endPause() {
    boolean over = pauseEnd.isReached();
    if (over) {
      pauseEnd = stopwatch.after(NOT_YET_PAUSE);
    }
    return over;
  }

  /**
   * While a slow child keeps a tick alive, this spares its relatives the wait for the next tick.
   */
  private boolean allowFurtherTurns(JobScope family, ClaimOwner owner) {
    boolean stalledToo = endPause();
    Store store = context.store();
    return store.read(tx -> tx.readyQueue().canReopen(family, owner.id(), stalledToo))
        && store.write(tx -> tx.readyQueue().reopen(family, owner.id(), stalledToo));
  }
}
