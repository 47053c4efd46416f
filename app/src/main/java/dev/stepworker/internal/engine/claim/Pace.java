package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.value.Deadline;
import dev.stepworker.internal.value.Stopwatch;
import java.time.Duration;

/** How many jobs a tick has lately started. Only transactions that write use it, one at a time. */
final class Pace {
  private static final Duration WINDOW = Duration.ofMillis(50);

  private final Stopwatch stopwatch;
  private Deadline windowEnd;
  private int inThisWindow;
  private int inLastWindow;

  Pace(Stopwatch stopwatch) {
    this.stopwatch = stopwatch;
    windowEnd = stopwatch.after(WINDOW);
  }

  void count(int jobs) {
    if (windowEnd.isReached()) {
      boolean follows = stopwatch.read().minus(windowEnd.reading()).compareTo(WINDOW) < 0;
      inLastWindow = follows ? inThisWindow : 0;
      inThisWindow = 0;
      windowEnd = stopwatch.after(WINDOW);
    }
    inThisWindow += jobs;
  }

  int jobsPerWindow() {
    return Math.max(inLastWindow, inThisWindow);
  }

  void forget() {
    inLastWindow = 0;
    inThisWindow = 0;
  }
}
