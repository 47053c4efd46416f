package dev.stepworker.internal.engine.tick;

import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.match.EventMatcher;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Matches a tick's events on a thread of its own. The tick waits a little for it, so that the
 * rules' jobs take their place among the others, and then starts jobs beside it. For the tick's
 * thread.
 */
final class BackgroundMatching implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final Duration REST = Duration.ofSeconds(1);
  private static final long POLL_MILLIS = 100;

  private final EventMatcher matcher;
  private final Stopwatch stopwatch;
  private final TickHost host;
  private Runnable whenDone = () -> {};
  private @Nullable CompletableFuture<Boolean> running;

  /** After matching has found nothing to do, a staying tick must not try again at once. */
  private Deadline restEnd = Stopwatch.following(null).after(Duration.ZERO);

  BackgroundMatching(EventMatcher matcher, Stopwatch stopwatch, TickHost host) {
    this.host = host;
    this.matcher = matcher;
    this.stopwatch = stopwatch;
  }

  void whenDone(Runnable action) {
    whenDone = action;
  }

  /**
   * Gives whether the tick should look for new jobs again. A staying tick matches beside its calls
   * too, and never waits for that.
   */
  boolean advance(boolean idle, Budget budget) {
    if (!host.stays() || matcher.isCareful()) {
      return idle ? startOrAwait(budget) : poll();
    }
    if (running == null && restEnd.isReached() && matcher.hasWork() && !host.endIfOutdated()) {
      running = begin(budget.halfOfTheRest());
    }
    return poll();
  }

  private CompletableFuture<Boolean> begin(BooleanSupplier stop) {
    return CompletableFuture.supplyAsync(() -> matcher.run(stop), this::start);
  }

  /**
   * Starts matching if there are events, and waits a while for it. Call it only while no call runs,
   * since the wait would hold up leases and aborts. Gives whether the tick should look for new jobs
   * again.
   */
  private boolean startOrAwait(Budget budget) {
    CompletableFuture<Boolean> work = running;
    Deadline patience = stopwatch.after(work == null ? PATIENCE : Duration.ZERO);
    if (work == null) {
      if (!matcher.hasWork()) {
        return false;
      }
      BooleanSupplier stop = budget.halfOfTheRest();
      if (matcher.isCareful()) {
        return matcher.run(stop);
      }
      work = begin(stop);
      running = work;
    }
    await(work, patience, budget);
    return !work.isDone() || finish(work);
  }

  /** Gives whether matching has ended so that the tick should look for new jobs. Never waits. */
  private boolean poll() {
    CompletableFuture<Boolean> work = running;
    return work != null && work.isDone() && finish(work);
  }

  private void start(Runnable task) {
    Thread thread =
        new Thread(
            () -> {
              task.run();
              whenDone.run();
            },
            "stepworker-events");
    thread.setDaemon(true);
    thread.start();
  }

  private static void await(CompletableFuture<Boolean> work, Deadline patience, Budget budget) {
    do {
      try {
        work.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        budget.exhaust();
        return;
      } catch (ExecutionException | TimeoutException e) {
        // The caller takes the result, whatever it is.
      }
    } while (!work.isDone() && !patience.isReached());
  }

  private boolean finish(CompletableFuture<Boolean> work) {
    running = null;
    try {
      boolean did = work.join();
      restEnd = restEnd.stopwatch().after(did ? Duration.ZERO : REST);
      return did;
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException known ? known : e;
    }
  }

  /** Waits for matching that is under way, which ends with its share of the budget. */
  @Override
  public void close() {
    if (running != null) {
      finish(running);
    }
  }
}
