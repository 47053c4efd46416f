package dev.stepworker.internal.engine.monitor;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs the periodic checks of one tick, or of one {@code worker run}. All of them are asked in one
 * transaction when they are due, and only those that are due get more. For one thread.
 */
public final class Monitors implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(500);

  private final EngineContext context;
  private final MonitorRequests requests;
  private final PeriodicCheck pings;
  private final PeriodicCheck heartbeat;
  private final List<PeriodicCheck> atStart;
  private final List<PeriodicCheck> duringCalls;
  private final Map<PeriodicCheck, Instant> due = new HashMap<>();

  /** Real time, since a test's clock may stand still. */
  private final Stopwatch stopwatch = Stopwatch.following(null);

  private @Nullable Deadline nextPoll;

  private Monitors(EngineContext context, TickListener listener, boolean isTick) {
    this.context = context;
    requests = new MonitorRequests(context);
    pings = new PingSender(context, requests);
    heartbeat = new Heartbeat(context, requests);
    PeriodicCheck slow = new SlowJobs(context, listener);
    atStart = List.of(pings, slow, new LateSchedules(context), new SetAsideWork(context));
    duringCalls = isTick ? List.of(pings, slow, heartbeat) : List.of(pings, slow);
  }

  public static Monitors ofTick(EngineContext context, TickListener listener) {
    return new Monitors(context, listener, true);
  }

  /** A foreground run requests no heartbeat, since it does not show that cron works. */
  public static Monitors ofForegroundRun(EngineContext context) {
    return new Monitors(context, TickOptions.defaults().listener(), false);
  }

  /**
   * Reads when each check is due, and gives the earliest time, which may have passed. It joins a
   * transaction that the caller needs anyway, so that an idle tick has none more.
   */
  public Optional<Instant> nextDue(Tx tx) {
    read(tx, atStart);
    read(tx, List.of(heartbeat));
    return due.values().stream().min(Comparator.naturalOrder());
  }

  /** Runs the checks that {@link #nextDue} has found due, apart from the heartbeat. */
  public void afterScheduling() {
    runDue(atStart);
  }

  /** Call it often while jobs have turns. Most calls return at once. */
  public void poll() {
    if (nextPoll == null) {
      nextPoll = stopwatch.after(POLL);
    } else if (nextPoll.isReached()) {
      nextPoll = stopwatch.after(POLL);
      try {
        context.store().read(tx -> read(tx, duringCalls));
        runDue(duringCalls);
      } catch (UnavailableException e) {
        // The calls go on during an outage, and what is due stays due.
      }
    }
  }

  /** Call it when all else has gone well, since that is what the heartbeat says. */
  public void afterJobs() {
    if (context.pings().hasQueuedAny()) {
      pings.run();
    }
    runDue(List.of(heartbeat));
  }

  private boolean read(Tx tx, List<PeriodicCheck> checks) {
    checks.forEach(check -> due.compute(check, (same, before) -> check.nextDue(tx).orElse(null)));
    return true;
  }

  private void runDue(List<PeriodicCheck> checks) {
    for (PeriodicCheck check : checks) {
      Instant time = due.get(check);
      if (time != null && !time.isAfter(context.now())) {
        due.remove(check);
        check.run();
      }
    }
  }

  /** Waits for the requests to monitors, for less than 10 seconds in all. */
  @Override
  public void close() {
    requests.awaitAll();
  }
}
