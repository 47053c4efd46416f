package dev.stepworker.internal.engine.tick;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.monitor.Monitors;
import dev.stepworker.internal.engine.prune.Pruner;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.value.IdlePeriod;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickListener;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Works out until when ticks have nothing to do, if the database and the home stay as they are. The
 * launcher starts no JVM before then, so all that a tick does as time passes belongs in {@link
 * #kindsOfWork}. Too early a time costs only a full tick, while too late a one delays work.
 */
public final class NextWork {
  private static final Duration LONGEST_IDLE = Duration.ofMinutes(15);

  /** A full tick reads the clock up to this much later than its launcher. */
  private static final Duration START_UP = Duration.ofSeconds(5);

  private final EngineContext context;

  public NextWork(EngineContext context) {
    this.context = context;
  }

  /** Empty if the next tick must run in full. Call it after a tick of this machine has ended. */
  public Optional<IdlePeriod> idlePeriod() {
    if (context.store().isShared() || !context.registry().ownersWithFolders().isEmpty()) {
      return Optional.empty();
    }
    return context.store().read(this::idlePeriod);
  }

  private Optional<IdlePeriod> idlePeriod(Tx tx) {
    Instant now = context.now();
    Instant from = tx.machines().lastFullTick(context.registry().id()).orElse(null);
    if (from == null || from.isAfter(now) || hasWorkAtAnyTime(tx)) {
      return Optional.empty();
    }
    // Whole minutes, or a tick that comes a second earlier than the last one would be passed over.
    Instant until = from.truncatedTo(ChronoUnit.MINUTES).plus(LONGEST_IDLE);
    for (Predicate<Instant> isDue : kindsOfWork(tx, now)) {
      until = firstSecond(time -> isDue.test(time.plus(START_UP)), now, until);
    }
    Path database = Path.of(context.settings().database());
    return until.isAfter(now)
        ? Optional.of(tx.machines().idleTicks().period(database, from, until))
        : Optional.empty();
  }

  /** It includes work that is held up, since only a full tick can tell whether it still is. */
  private static boolean hasWorkAtAnyTime(Tx tx) {
    return !tx.readyQueue().all().isEmpty()
        || tx.readyQueue().canReopen(JobScope.of(JobFilter.all()), 0, true)
        || !tx.claims().all().isEmpty()
        || !tx.freedLocks().isEmpty()
        || !tx.backfills().workflowsWithHeldJobs().isEmpty()
        || !tx.schedules().forgottenHomes().isEmpty()
        || tx.events().oldestUnmatched().isPresent()
        || !tx.waits().news().isEmpty()
        || !tx.waitIndexes().behind().isEmpty()
        || !tx.deaths().isEmpty();
  }

  /** Each tells whether a tick at that time would have work, and stays true once it is. */
  private List<Predicate<Instant>> kindsOfWork(Tx tx, Instant now) {
    String home = context.registry().id();
    JobScope all = JobScope.of(JobFilter.all());
    Optional<Instant> check;
    try (Monitors monitors = new Monitors(context, new TickListener() {})) {
      check = monitors.nextDue(tx);
    }
    return List.of(
        // A tick stays for an eager job whose wait ends within its budget.
        time -> tx.readyQueue().hasDue(all, time.plus(context.settings().budget())),
        time -> Scheduler.hasWork(tx, home, now, time),
        time -> check.filter(due -> !due.isAfter(time)).isPresent(),
        time -> !tx.ruleFailures().due(time, 1).isEmpty(),
        time -> Subscriptions.needsRenewal(tx, home, time),
        time -> new Pruner(context).hasWork(tx, time));
  }

  /** The first whole second from {@code now} on at which work is due, or else {@code limit}. */
  private static Instant firstSecond(Predicate<Instant> isDue, Instant now, Instant limit) {
    if (!isDue.test(limit)) {
      return limit;
    }
    long low = now.getEpochSecond();
    long high = limit.getEpochSecond();
    while (low < high) {
      long middle = low + (high - low) / 2;
      if (isDue.test(Instant.ofEpochSecond(middle))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return Instant.ofEpochSecond(high);
  }
}
