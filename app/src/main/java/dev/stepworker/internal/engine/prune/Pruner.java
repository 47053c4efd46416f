package dev.stepworker.internal.engine.prune;

import dev.stepworker.internal.config.Keep;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.wait.WaitIndexer;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventHolds;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Applies {@code keep}, in transactions short enough for ticks to get in between. */
public final class Pruner {
  private static final int BATCH = 500;
  private static final int PER_TICK = 10_000;
  private static final String REVIEW = "pruning the events that jobs may wait for";

  /** Testing the conditions of many jobs can take long, and the next tick goes on with it. */
  private static final Duration LONGEST_REVIEW = Duration.ofSeconds(5);

  /** A {@link HoldReview} that is ready to run. */
  @FunctionalInterface
  private interface Review {
    void run(BooleanSupplier stop);
  }

  private final EngineContext context;

  public Pruner(EngineContext context) {
    this.context = context;
  }

  /**
   * Removes more than the tick can have finished or matched, so that pruning always outpaces
   * creation.
   */
  public void afterTick(long turns, BooleanSupplier stop, DeathGuard guard) {
    if (context.hooks().prunes()) {
      prune(
          PER_TICK + 2 * turns,
          stop,
          review -> {
            if (!guard.isSetAside(REVIEW)) {
              Deadline end = context.stopwatch().after(LONGEST_REVIEW);
              guard.watch(
                  REVIEW, 0, () -> review.run(() -> stop.getAsBoolean() || end.isReached()));
              guard.endCare();
            }
          });
    }
  }

  /** Gives how many jobs it removed. */
  public long prune() {
    return prune(Long.MAX_VALUE, () -> false, review -> review.run(() -> false));
  }

  /** How many jobs {@link #prune} would remove. */
  public long count() {
    Instant now = context.now();
    return context
        .store()
        .read(
            tx ->
                context.settings().keep().jobs().entrySet().stream()
                    .mapToLong(
                        keep ->
                            tx.jobRetention()
                                .countExpired(
                                    keep.getKey(), now.minus(keep.getValue()), now, Long.MAX_VALUE))
                    .sum());
  }

  /** Whether a tick at that time would remove anything, or review what jobs wait for. */
  public boolean hasWork(Tx tx, Instant time) {
    Keep keep = context.settings().keep();
    for (Map.Entry<JobState, Duration> jobs : keep.jobs().entrySet()) {
      if (tx.jobRetention().countExpired(jobs.getKey(), time.minus(jobs.getValue()), time, 1) > 0) {
        return true;
      }
    }
    Instant before = keep.events().map(time::minus).orElse(null);
    return before != null
        && namesWithExpired(tx, before).stream()
            .anyMatch(name -> mayNarrow(tx, name, before) || limit(tx, name, before).isPresent());
  }

  private long prune(long mostOfEachState, BooleanSupplier stop, Consumer<Review> guard) {
    Instant now = context.now();
    long total = 0;
    for (Map.Entry<JobState, Duration> keep : context.settings().keep().jobs().entrySet()) {
      Instant finishedBy = now.minus(keep.getValue());
      boolean more =
          context
                  .store()
                  .read(tx -> tx.jobRetention().countExpired(keep.getKey(), finishedBy, now, 1))
              > 0;
      for (long removed = 0;
          more && removed < mostOfEachState && !stop.getAsBoolean();
          removed += BATCH) {
        int count =
            context
                .store()
                .write(tx -> tx.jobRetention().prune(keep.getKey(), finishedBy, now, BATCH));
        total += count;
        more = count == BATCH;
      }
    }
    if (total > 0) {
      new RemovedHistories(context).prune();
    }
    context
        .settings()
        .keep()
        .events()
        .ifPresent(time -> pruneEvents(time, mostOfEachState, stop, guard));
    return total;
  }

  private void pruneEvents(
      Duration keep, long mostOfEachName, BooleanSupplier stop, Consumer<Review> guard) {
    Instant before = context.now().minus(keep);
    Map<String, Instant> expired = new LinkedHashMap<>();
    for (String name : context.store().read(tx -> namesWithExpired(tx, before))) {
      narrowHolds(name, before, keep, guard);
      context
          .store()
          .read(tx -> limit(tx, name, before))
          .ifPresent(limit -> expired.put(name, limit));
    }
    expired.forEach(
        (name, limit) -> {
          int count = BATCH;
          for (long removed = 0;
              count == BATCH && removed < mostOfEachName && !stop.getAsBoolean();
              removed += BATCH) {
            count = context.store().write(tx -> tx.events().prune(name, limit, BATCH));
          }
        });
  }

  /** The time before which events of this name can go, if there are any. */
  private static Optional<Instant> limit(Tx tx, String name, Instant before) {
    return Optional.of(tx.holds().neededSince(name).filter(before::isAfter).orElse(before))
        .filter(limit -> tx.events().canPrune(name, limit));
  }

  private static boolean mayNarrow(Tx tx, String name, Instant before) {
    return tx.holds().olderThan(name, before, 1).stream().anyMatch(EventHolds.Hold::mayNarrow);
  }

  private static List<String> namesWithExpired(Tx tx, Instant before) {
    return tx.events().names().stream().filter(name -> tx.events().canPrune(name, before)).toList();
  }

  /** It looks half of {@code keep} ahead, so that a job is not reviewed again at the next tick. */
  private void narrowHolds(String name, Instant before, Duration keep, Consumer<Review> guard) {
    Store store = context.store();
    Instant ahead = before.plus(keep.dividedBy(2));
    Instant until =
        store.read(tx -> tx.events().oldestUnmatched()).filter(ahead::isAfter).orElse(ahead);
    Instant older = until.isBefore(before) ? until : before;
    if (store.read(tx -> mayNarrow(tx, name, older))) {
      HoldReview review =
          new HoldReview(
              store,
              new DefinitionResolver(context, context.definitions()),
              new WaitIndexer(store, context::now),
              name);
      guard.accept(stop -> review.run(older, until, stop));
    }
  }
}
