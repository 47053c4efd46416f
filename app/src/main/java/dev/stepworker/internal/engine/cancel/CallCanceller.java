package dev.stepworker.internal.engine.cancel;

import dev.stepworker.internal.value.Deadline;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Ends one call by interrupting the thread that made it, but only while the call lasts. */
public final class CallCanceller {
  /** How long a call may take to notice its interrupt. */
  static final Duration STUCK_AFTER = Duration.ofSeconds(5);

  private final Thread thread = Thread.currentThread();
  private final Duration timeout;
  private final Deadline deadline;
  private final boolean mayIgnoreInterrupt;
  private final String errorPrefix;
  private @Nullable CancelCause cause;
  private long cancelledAt;
  private boolean over;

  /**
   * @param timeout what the step allows, for the error; the deadline can be earlier
   * @param mayIgnoreInterrupt false for scripts, which always end, but may take their grace period
   */
  public CallCanceller(Duration timeout, Deadline deadline, boolean mayIgnoreInterrupt) {
    this(timeout, deadline, mayIgnoreInterrupt, "");
  }

  /** For a part of a call, which {@code errorPrefix} names. */
  public CallCanceller(
      Duration timeout, Deadline deadline, boolean mayIgnoreInterrupt, String errorPrefix) {
    this.errorPrefix = errorPrefix;
    this.timeout = timeout;
    this.deadline = deadline;
    this.mayIgnoreInterrupt = mayIgnoreInterrupt;
  }

  synchronized void cancel(CancelCause why) {
    if (cause == null && !over) {
      cause = why;
      cancelledAt = System.nanoTime();
      thread.interrupt();
    }
  }

  void cancelIfLate() {
    if (deadline.left().isNegative()) {
      cancel(CancelCause.TIMEOUT);
    }
  }

  /** What the call would have ended with, if it has ignored its interrupt for too long. */
  synchronized Optional<CallCancelled> stuck() {
    return cause != null
            && !over
            && mayIgnoreInterrupt
            && System.nanoTime() - cancelledAt > STUCK_AFTER.toNanos()
        ? Optional.of(new CallCancelled(cause, timeout, errorPrefix))
        : Optional.empty();
  }

  /** The call's thread calls this when the call is over. It throws if the call was cancelled. */
  synchronized void finish() throws CallCancelled {
    over = true;
    Thread.interrupted();
    if (cause != null) {
      throw new CallCancelled(cause, timeout, errorPrefix);
    }
  }
}
