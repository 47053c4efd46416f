package dev.stepworker.internal.engine.tick;

import dev.stepworker.internal.engine.claim.Eagerness;
import java.util.function.BooleanSupplier;

/** What a tick asks and tells whoever runs it. The defaults are for a tick that runs by itself. */
public interface TickHost {
  boolean isStopRequested();

  Eagerness eagerness();

  /** Whether the tick waits for new work until its budget is over, and another then follows it. */
  default boolean stays() {
    return false;
  }

  default void recorded() {}

  /** The tick has started up, and is about to look for jobs. */
  default void running(Tick tick) {}

  /**
   * Asked before new work starts. If the definitions have changed since the tick began, this ends
   * it, and leaves the work to the next one.
   */
  default boolean endIfOutdated() {
    return false;
  }

  /** Whether another tick of this process has calls, which a crash would take along. */
  default boolean hasOtherCalls() {
    return false;
  }

  /** Whether another tick of this process is running a job that was running at a death. */
  default boolean hasOtherCrashedJob() {
    return false;
  }

  static TickHost of(BooleanSupplier stopRequested, Eagerness eagerness) {
    return new TickHost() {
      @Override
      public boolean isStopRequested() {
        return stopRequested.getAsBoolean();
      }

      @Override
      public Eagerness eagerness() {
        return eagerness;
      }
    };
  }
}
