package dev.stepworker.internal.engine.cancel;

import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.value.Deadline;
import java.time.Duration;

/**
 * Says when a turn must end, although its job has more to do. Neither the budget nor a pause ends a
 * clean-up.
 */
public final class StopPolicy {
  private final Budget budget;
  private final TurnCanceller canceller;
  private final Duration start;
  private final boolean runsAlone;
  private volatile boolean cleaningUp;

  /**
   * @param start the stopwatch's reading when the turn began
   * @param runsAlone whether the job was running at a death, so that no other runs beside it
   */
  public StopPolicy(Budget budget, TurnCanceller canceller, Duration start, boolean runsAlone) {
    this.budget = budget;
    this.canceller = canceller;
    this.start = start;
    this.runsAlone = runsAlone;
  }

  public void beginCleanup() {
    cleaningUp = true;
  }

  /** Whether a person or a signal has asked for the turn to end. */
  public boolean isToldToStop() {
    return (cleaningUp ? canceller.cause().isPresent() : canceller.wantsStop())
        || budget.isStopRequested();
  }

  /** Whether the turn is to end at its next checkpoint, whatever its share of the time. */
  public boolean mustStop() {
    return isToldToStop() || (!cleaningUp && budget.isOver());
  }

  /** When a step that repeats has used up its share of the tick's time. */
  public Deadline shareEnd() {
    return cleaningUp ? budget.noEnd() : budget.shareEnd(start, runsAlone);
  }
}
