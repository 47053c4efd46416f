package dev.stepworker.internal.engine;

import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A tick's time: when it stops starting work, and how repeating steps share it. */
final class Budget {
  private static final Duration RECOUNT = Duration.ofMillis(250);
  private static final Duration SHORTEST_SHARE = Duration.ofMillis(50);
  private static final double HEAP_NEARLY_FULL = 0.85;

  private final Context context;
  private final Instant end;
  private final int places;
  private final BooleanSupplier stopRequested;
  private final IntSupplier countWaiting;
  private volatile boolean exhausted;
  private @Nullable Instant countedAt;
  private int waiting;

  Budget(
      Context context,
      Duration length,
      int places,
      BooleanSupplier stopRequested,
      IntSupplier countWaiting) {
    this.context = context;
    this.places = places;
    this.stopRequested = stopRequested;
    this.countWaiting = countWaiting;
    end = context.now().plus(length);
  }

  /** Whether all work is to stop at its next checkpoint. */
  boolean isOver() {
    if (!exhausted && (!context.now().isBefore(end) || heapIsNearlyFull())) {
      exhausted = true;
    }
    return exhausted || stopRequested.getAsBoolean();
  }

  Instant end() {
    return end;
  }

  /** Tells when half of the time that is left now has passed, which leaves the rest to the jobs. */
  BooleanSupplier halfOfTheRest() {
    Instant now = context.now();
    Instant half = now.plus(Duration.between(now, end).dividedBy(2));
    return () -> isOver() || !context.now().isBefore(half);
  }

  void exhaust() {
    exhausted = true;
  }

  boolean isStopRequested() {
    return stopRequested.getAsBoolean();
  }

  /**
   * Until when a turn may repeat: its equal part of what was left, among the jobs that queue for
   * its place. A job that runs alone after a death makes way as soon as anyone waits.
   */
  synchronized Instant shareEnd(Instant turnStart, boolean alone) {
    Instant now = context.now();
    if (countedAt == null
        || countedAt.isBefore(turnStart)
        || Duration.between(countedAt, now).abs().compareTo(RECOUNT) > 0) {
      waiting = countWaiting.getAsInt();
      countedAt = now;
    }
    if (waiting == 0) {
      return end;
    }
    if (alone) {
      return turnStart;
    }
    int rounds = 1 + (waiting + places - 1) / places;
    Duration share = Duration.ofMillis(Duration.between(turnStart, end).toMillis() / rounds);
    Instant shareEnd = turnStart.plus(share.compareTo(SHORTEST_SHARE) < 0 ? SHORTEST_SHARE : share);
    return shareEnd.isBefore(end) ? shareEnd : end;
  }

  private static boolean heapIsNearlyFull() {
    if (heapUse() < HEAP_NEARLY_FULL) {
      return false;
    }
    // It may be only garbage.
    System.gc();
    if (heapUse() < HEAP_NEARLY_FULL - 0.05) {
      return false;
    }
    LoggerFactory.getLogger(Budget.class).warn("the tick stops early, as the heap is nearly full");
    return true;
  }

  private static double heapUse() {
    Runtime runtime = Runtime.getRuntime();
    return (double) (runtime.totalMemory() - runtime.freeMemory()) / runtime.maxMemory();
  }
}
