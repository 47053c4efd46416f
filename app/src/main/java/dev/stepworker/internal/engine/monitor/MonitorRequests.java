package dev.stepworker.internal.engine.monitor;

import dev.stepworker.internal.actions.http.MonitorRequest;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import dev.stepworker.internal.value.Texts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends requests to outside monitors on threads of their own, and bounds the wait for them at the
 * end of a tick. It goes by real time, since a test's clock may stand still.
 */
final class MonitorRequests {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** With {@link #TIMEOUT}, this lets every request that begins end within the longest wait. */
  private static final Duration LAST_BEGINNING = Duration.ofSeconds(4);

  private static final Duration LONGEST_WAIT = Duration.ofMillis(9_500);

  private final EngineContext context;
  private final FailingRequests failing;
  private final Stopwatch stopwatch = Stopwatch.following(null);
  private final List<Thread> threads = new ArrayList<>();
  private volatile @Nullable Deadline lastBeginning;

  MonitorRequests(EngineContext context, FailingRequests failing) {
    this.context = context;
    this.failing = failing;
  }

  /** For the tick's thread. Nothing that the work throws reaches the tick. */
  void inBackground(Runnable work) {
    Thread thread = new Thread(work, "stepworker-monitor");
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(
        (ended, error) -> warn("a request to a monitor", Texts.cause(error)));
    threads.removeIf(each -> !each.isAlive());
    threads.add(thread);
    thread.start();
  }

  /** False once there is too little time left for another request. */
  boolean mayBegin() {
    Deadline limit = lastBeginning;
    return limit == null || !limit.isReached();
  }

  /**
   * Sends one request, and notes a failure in the worker's log.
   *
   * @param monitor names all requests to this URL, for the notice that they keep failing
   * @param what names this one in the log
   * @param url may throw, as for a secret that is missing
   */
  void send(
      String monitor, String what, Supplier<String> url, String ending, @Nullable UUID runId) {
    Optional<String> error = attempt(context, url, ending, runId);
    if (error.isPresent()) {
      warn(what, error.get());
      failing.failed(monitor, error.get());
    } else {
      failing.succeeded(monitor);
    }
  }

  /** Sends one request, and gives what went wrong, if anything did. */
  static Optional<String> attempt(
      EngineContext context, Supplier<String> url, String ending, @Nullable UUID runId) {
    try {
      return new MonitorRequest(context.environment(), context.home())
          .send(url.get(), ending, runId, Stopwatch.following(null).after(TIMEOUT));
    } catch (RuntimeException e) {
      return Optional.of(Texts.cause(e));
    }
  }

  private void warn(String what, String error) {
    LoggerFactory.getLogger(MonitorRequests.class)
        .warn("{} failed: {}", what, context.storableLine(error));
  }

  /** Waits for the work under way, for less than 10 seconds. */
  void awaitAll() {
    lastBeginning = stopwatch.after(LAST_BEGINNING);
    Deadline end = stopwatch.after(LONGEST_WAIT);
    try {
      for (Thread thread : threads) {
        TimeUnit.NANOSECONDS.timedJoin(thread, end.left().toNanos());
      }
    } catch (InterruptedException e) {
      lastBeginning = stopwatch.after(Duration.ZERO);
      Thread.currentThread().interrupt();
    }
  }
}
