package dev.stepworker.internal.expression.limit;

import dev.stepworker.internal.value.Durations;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * The time that one evaluation may compute for. It counts the thread's processor time, so that
 * neither a busy machine nor the wait for an object's loader makes an expression fail.
 */
public final class TimeLimit {
  private static final Duration LONGEST = Duration.ofSeconds(3);

  /** Processor time is measured only after this long, since asking for it loads many classes. */
  private static final Duration UNCOUNTED = Duration.ofMillis(250);

  private long nextCheck = System.nanoTime() + UNCOUNTED.toNanos();
  private boolean counting;
  private long end;

  /** Throws {@link LimitExceeded} once the time is up. */
  public void check() {
    if (System.nanoTime() - nextCheck < 0) {
      return;
    }
    long used = processorTime();
    if (!counting) {
      counting = true;
      end = used + LONGEST.toNanos();
    }
    if (used - end >= 0) {
      throw new LimitExceeded(
          "it was stopped at the limit of "
              + Durations.format(LONGEST)
              + ": simplify it, or do this work in a step's script",
          true);
    }
    nextCheck = System.nanoTime() + (end - used);
  }

  /** Elapsed time stands in where the JVM cannot tell, as on a virtual thread. */
  private static long processorTime() {
    long nanos =
        ModuleLayer.boot().findModule("java.management").isPresent()
            ? ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime()
            : -1;
    return nanos < 0 ? System.nanoTime() : nanos;
  }
}
