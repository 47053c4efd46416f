package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A tick's time: when it stops starting work, and how repeating steps share it. */
public final class Budget {
  private static final Duration RECOUNT = Duration.ofMillis(250);
  private static final Duration SHORTEST_SHARE = Duration.ofMillis(50);
  private static final double HEAP_NEARLY_FULL = 0.85;

  private final Stopwatch stopwatch;
  private final Deadline end;
  private final int places;
  private final BooleanSupplier stopRequested;
  private final IntSupplier countWaiting;
  private volatile boolean exhausted;
  private @Nullable Duration countedAt;
  private int waiting;

  public Budget(
      Stopwatch stopwatch,
      Duration length,
      int places,
      BooleanSupplier stopRequested,
      IntSupplier countWaiting) {
    this.stopwatch = stopwatch;
    this.places = places;
    this.stopRequested = stopRequested;
    this.countWaiting = countWaiting;
    end = stopwatch.after(length);
  }

  /** Whether all work is to stop at its next checkpoint. */
  public boolean isOver() {
    if (!exhausted && (end.isReached() || heapIsNearlyFull())) {
      exhausted = true;
    }
    return exhausted || stopRequested.getAsBoolean();
  }

  public Duration left() {
    return end.left();
  }

  /**
   * Becomes true when half of the remaining time has passed. Matching events stops then, so that
   * jobs get the other half.
   */
  public BooleanSupplier halfOfTheRest() {
    Deadline half = stopwatch.after(end.left().dividedBy(2));
    return () -> isOver() || half.isReached();
  }

  /** A deadline that never comes. */
  public Deadline noEnd() {
    return stopwatch.after(Duration.ofDays(36_500));
  }

  public void exhaust() {
    exhausted = true;
  }

  public boolean isStopRequested() {
    return stopRequested.getAsBoolean();
  }

  /**
   * Until when a turn may repeat its step. The time that was left at its start is divided equally
   * among the jobs that wait for its place. A job that runs alone after a death makes way as soon
   * as any other waits.
   *
   * @param turnStart the stopwatch's reading when the turn began
   */
  public synchronized Deadline shareEnd(Duration turnStart, boolean alone) {
    Duration now = stopwatch.read();
    if (countedAt == null
        || countedAt.compareTo(turnStart) < 0
        || now.minus(countedAt).abs().compareTo(RECOUNT) > 0) {
      waiting = countWaiting.getAsInt();
      countedAt = now;
    }
    if (waiting == 0) {
      return end;
    }
    if (alone) {
      return new Deadline(stopwatch, turnStart);
    }
    int rounds = 1 + (waiting + places - 1) / places;
    Duration share = Duration.ofMillis(end.reading().minus(turnStart).toMillis() / rounds);
    Duration atLeast = share.compareTo(SHORTEST_SHARE) < 0 ? SHORTEST_SHARE : share;
    return end.orEarlier(new Deadline(stopwatch, turnStart.plus(atLeast)));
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
