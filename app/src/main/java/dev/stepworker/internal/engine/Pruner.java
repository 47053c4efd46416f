package dev.stepworker.internal.engine;

import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Applies {@code keep}, in transactions short enough for ticks to get in between. */
public final class Pruner {
  private static final int BATCH = 500;
  private static final int PER_TICK = 10_000;

  private final Context context;

  Pruner(Context context) {
    this.context = context;
  }

  /**
   * More than the jobs that the tick can have finished and the events it matched, so that pruning
   * always outpaces creation.
   */
  void afterTick(long turns, BooleanSupplier stop) {
    if (context.probe().prunes()) {
      prune(PER_TICK + 2 * turns, stop);
    }
  }

  /** Gives how many jobs it removed. */
  public long prune() {
    return prune(Long.MAX_VALUE, () -> false);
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
                            tx.history()
                                .countExpired(
                                    keep.getKey(), now.minus(keep.getValue()), now, Long.MAX_VALUE))
                    .sum());
  }

  private long prune(long mostOfEachState, BooleanSupplier stop) {
    Instant now = context.now();
    long total = 0;
    for (Map.Entry<JobState, Duration> keep : context.settings().keep().jobs().entrySet()) {
      Instant finishedBy = now.minus(keep.getValue());
      boolean more =
          context.store().read(tx -> tx.history().countExpired(keep.getKey(), finishedBy, now, 1))
              > 0;
      for (long removed = 0;
          more && removed < mostOfEachState && !stop.getAsBoolean();
          removed += BATCH) {
        int count =
            context.store().write(tx -> tx.history().prune(keep.getKey(), finishedBy, now, BATCH));
        total += count;
        more = count == BATCH;
      }
    }
    context
        .settings()
        .keep()
        .events()
        .ifPresent(time -> pruneEvents(now.minus(time), mostOfEachState, stop));
    return total;
  }

  private void pruneEvents(Instant before, long mostOfEachName, BooleanSupplier stop) {
    Map<String, Instant> expired =
        context
            .store()
            .read(
                tx -> {
                  Map<String, Instant> byName = new LinkedHashMap<>();
                  for (String name : tx.events().names()) {
                    Instant limit =
                        tx.waits().neededSince(name).filter(before::isAfter).orElse(before);
                    if (tx.events().hasOlder(name, limit)) {
                      byName.put(name, limit);
                    }
                  }
                  return byName;
                });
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
}
