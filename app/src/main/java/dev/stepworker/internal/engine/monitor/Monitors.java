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
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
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

  /** The checks that were due when they were last asked. */
  private final Set<PeriodicCheck> due = new HashSet<>();

  /** Real time, since a test's clock may stand still. */
  private final Stopwatch stopwatch = Stopwatch.following(null);

  private @Nullable Deadline nextPoll;

  /** For a foreground run. It does not call {@link #nextDue}, and so requests no heartbeat. */
  public Monitors(EngineContext context) {
    this(context, TickOptions.defaults().listener(), new FailingRequests(context, null));
  }

  /** For a tick. */
  public Monitors(EngineContext context, TickListener listener) {
    this(context, listener, new FailingRequests(context, listener));
  }

  private Monitors(EngineContext context, TickListener listener, FailingRequests failing) {
    this.context = context;
    requests = new MonitorRequests(context, failing);
    pings = new PingSender(context, requests);
    heartbeat = new Heartbeat(context, requests);
    PeriodicCheck slow = new SlowJobs(context, listener);
    atStart = List.of(pings, slow, new LateSchedules(context), new SetAsideWork(context));
    duringCalls = List.of(pings, slow);
  }

  /**
   * Reads when each check is due, and gives the earliest time, which may have passed. It joins a
   * transaction that the caller needs anyway, so that an idle tick has none more.
   */
  public Optional<Instant> nextDue(Tx tx) {
    return read(tx, withHeartbeat(atStart));
  }

  /** Runs the checks that {@link #nextDue} has found due, apart from the heartbeat. */
  public void afterScheduling() {
    runDue(atStart);
  }

  /**
   * Call it often while jobs have turns. Most calls return at once.
   *
   * @param startsJobs whether this is a tick within its budget. Nothing else shows that new jobs
   *     are being started, which is what a heartbeat says
   */
  public void poll(boolean startsJobs) {
    if (nextPoll == null) {
      nextPoll = stopwatch.after(POLL);
    } else if (nextPoll.isReached()) {
      nextPoll = stopwatch.after(POLL);
      try {
        context.store().read(tx -> read(tx, startsJobs ? withHeartbeat(duringCalls) : duringCalls));
        runDue(withHeartbeat(duringCalls));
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

  private List<PeriodicCheck> withHeartbeat(List<PeriodicCheck> checks) {
    return Stream.concat(checks.stream(), Stream.of(heartbeat)).toList();
  }

  /** Notes which of the checks are due, and gives the earliest of their times. */
  private Optional<Instant> read(Tx tx, List<PeriodicCheck> checks) {
    List<Instant> times = new ArrayList<>();
    for (PeriodicCheck check : checks) {
      Optional<Instant> time = check.nextDue(tx);
      time.ifPresent(times::add);
      if (time.isPresent() && !time.get().isAfter(context.now())) {
        due.add(check);
      } else {
        due.remove(check);
      }
    }
    return times.stream().min(Comparator.naturalOrder());
  }

  private void runDue(List<PeriodicCheck> checks) {
    for (PeriodicCheck check : checks) {
      if (due.remove(check)) {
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
