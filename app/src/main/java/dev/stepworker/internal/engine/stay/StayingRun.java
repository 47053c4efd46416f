package dev.stepworker.internal.engine.stay;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.tick.Tick;
import dev.stepworker.internal.store.ChangeWatcher;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import dev.stepworker.model.TickOptions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs one tick after another, until it is told to stop. A tick waits for work until its budget is
 * over, the minute ends, or a definition is edited. The next one then starts at once, beside the
 * calls that are left, as it would under cron.
 */
public final class StayingRun {
  private static final Duration POLL = Duration.ofMillis(500);

  /** Keeps ticks that end at once, as on a nearly full heap, from using up the processor. */
  private static final Duration SHORTEST_TICK = Duration.ofMillis(250);

  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(2);

  private final EngineContext context;
  private final TickOptions options;
  private final Supervisor supervisor;
  private final StayingTick.Shared shared;
  private final Semaphore changes = new Semaphore(0);

  /** Real time, since a test's clock may stand still. */
  private final Stopwatch stopwatch = Stopwatch.following(null);

  private volatile @Nullable StayingTick newest;
  private @Nullable ChangeWatcher watcher;
  private Instant minute = Instant.EPOCH;
  private Deadline nextStart = stopwatch.after(Duration.ZERO);
  private boolean neededRelief;
  private long reportedAlone;
  private boolean interrupted;

  /** {@code refresh} lists the home's folders again. */
  public StayingRun(
      EngineContext context,
      TickOptions options,
      Supervisor supervisor,
      BooleanSupplier stopRequested,
      Runnable refresh) {
    if (options.limit() != Long.MAX_VALUE) {
      throw new BadInputException(
          "a worker that stays has no limit on its turns: leave the limit out");
    }
    this.context = context;
    this.options = options;
    this.supervisor = supervisor;
    shared =
        new StayingTick.Shared(
            context,
            supervisor,
            stopRequested,
            new EditCheck(context, refresh),
            new ConcurrentLinkedQueue<>(),
            changes::release);
  }

  /** Returns when the last calls have ended. An interrupt counts as being told to stop. */
  public void run() {
    try {
      while (!interrupted && !shared.stopRequested().getAsBoolean() && supervisor.mayGoOn()) {
        Duration wait = keepTicking();
        report();
        await(wait);
      }
    } finally {
      shared.live().forEach(StayingTick::end);
      while (!shared.live().isEmpty()) {
        report();
        await(POLL);
      }
      if (watcher != null) {
        watcher.close();
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Starts the next tick if it is time, and gives how long to wait before looking again. */
  private Duration keepTicking() {
    try {
      StayingTick tick = newest;
      if (tick != null && !tick.isOver()) {
        return watch(tick);
      }
      if (tick != null && tick.hasFailed()) {
        newest = null;
        nextStart = stopwatch.after(PAUSE_AFTER_FAILURE);
      }
      if (!nextStart.isReached()) {
        return nextStart.left();
      }
      startTick(tick);
    } catch (RuntimeException e) {
      nextStart = stopwatch.after(PAUSE_AFTER_FAILURE);
      supervisor.tickFailed(e);
    }
    return POLL;
  }

  private Duration watch(StayingTick tick) {
    Optional<Tick> running = tick.running();
    if (running.isEmpty()) {
      return POLL;
    }
    if (watcher == null) {
      // Not sooner, since only a tick may find that the database is missing or too new.
      watcher = context.store().watchChanges(this::wakeNewest);
    }
    Instant now = context.now();
    if (!now.truncatedTo(ChronoUnit.MINUTES).equals(minute) || tick.hasOutdatedFiles()) {
      tick.end();
      return Duration.ZERO;
    }
    if (shared.live().size() > 1) {
      // An older tick's call may have ended, and freed a place.
      running.get().wake();
    }
    return running.get().budget().left();
  }

  private void startTick(@Nullable StayingTick previous) {
    if (previous != null) {
      previous.end();
    }
    StayingTick next = new StayingTick(shared, previous);
    Instant now = now();
    minute = now.truncatedTo(ChronoUnit.MINUTES);
    nextStart = stopwatch.after(SHORTEST_TICK);
    newest = next;
    next.start(options.budget(budget(now)));
  }

  /** A shared database has the clock, so this is where its first outage shows. */
  private Instant now() {
    try {
      return context.now();
    } catch (UnavailableException e) {
      new Notices(context, options.listener()).outage(e);
      throw e;
    }
  }

  /** Schedules are looked at when a tick starts, so none lasts beyond its minute. */
  private Duration budget(Instant now) {
    Duration toNextMinute = Duration.between(now, minute.plusSeconds(60));
    Duration usual = options.budget().orElse(context.settings().budget());
    return usual.compareTo(toNextMinute) < 0 ? usual : toNextMinute;
  }

  private void wakeNewest() {
    StayingTick tick = newest;
    if (tick != null) {
      tick.running().ifPresent(Tick::wake);
    }
  }

  private void report() {
    List<Tick> ticks = shared.live().stream().flatMap(tick -> tick.running().stream()).toList();
    shared.live().forEach(StayingTick::reportStuckCalls);
    ticks.forEach(tick -> tick.jobRunningAlone().ifPresent(this::reportAlone));
    boolean needed =
        ticks.stream().anyMatch(tick -> tick.runsCrashedJob() || tick.leftCrashedJobs());
    if (needed != neededRelief) {
      neededRelief = needed;
      supervisor.needsRelief(needed);
    }
  }

  private void reportAlone(long jobId) {
    if (jobId != reportedAlone) {
      reportedAlone = jobId;
      supervisor.runsAlone(jobId);
    }
  }

  private void await(Duration wanted) {
    try {
      if (changes.tryAcquire(
          Math.min(POLL.toMillis(), wanted.toMillis() + 1), TimeUnit.MILLISECONDS)) {
        changes.drainPermits();
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
  }
}
