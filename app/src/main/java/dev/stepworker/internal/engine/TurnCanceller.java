package dev.stepworker.internal.engine;

import dev.stepworker.internal.value.Deadline;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Lets the tick end one turn's calls. Its thread is interrupted only while it is inside one. */
final class TurnCanceller {
  private static final Duration STUCK_AFTER = Duration.ofSeconds(5);

  /** Why a call was ended. */
  enum Cause {
    TIMEOUT,
    /** The worker was told to stop, and the grace period is over. */
    STOPPED,
    /** The worker could not renew its lease. */
    LEASE,
    /** The job was aborted, or is no longer this worker's. */
    LOST
  }

  /** A call was ended from outside, so whatever it did does not count. */
  static final class Cancelled extends Exception {
    Cancelled(Cause why) {
      super(why.name(), null, false, false);
    }
  }

  private @Nullable Thread thread;
  private @Nullable Deadline deadline;
  private boolean usersCode;
  private volatile @Nullable Cause cause;
  private volatile boolean pausing;
  private long cancelledAt;
  private @Nullable Cause abandonedFor;
  private @Nullable Long finishingSince;

  /**
   * Runs {@code code} on this thread.
   *
   * @param mayIgnoreInterrupt false for scripts, which always end, but may take their grace period
   */
  <T> T run(Deadline until, boolean mayIgnoreInterrupt, Callable<T> code) throws Exception {
    enter(until, mayIgnoreInterrupt);
    T result;
    try {
      result = code.call();
    } catch (Exception | Error e) {
      leave();
      throw e;
    }
    leave();
    return result;
  }

  private synchronized void enter(Deadline until, boolean mayIgnoreInterrupt) throws Cancelled {
    if (cause != null) {
      throw new Cancelled(cause);
    }
    thread = Thread.currentThread();
    deadline = until;
    usersCode = mayIgnoreInterrupt;
  }

  private synchronized void leave() throws Cancelled {
    thread = null;
    Thread.interrupted();
    if (cause != null) {
      throw new Cancelled(cause);
    }
  }

  synchronized void cancel(Cause why) {
    boolean spared =
        finishingSince != null
            && (why == Cause.LOST
                || (why != Cause.TIMEOUT
                    && System.nanoTime() - finishingSince < STUCK_AFTER.toNanos()));
    if (cause == null && !spared) {
      cause = why;
      cancelledAt = System.nanoTime();
      if (thread != null) {
        thread.interrupt();
      }
    }
  }

  synchronized void checkTime() {
    if (thread != null && deadline != null && deadline.left().isNegative()) {
      cancel(Cause.TIMEOUT);
    }
  }

  /** Lets further calls run if the last one only took too long, and gives whether that is so. */
  synchronized boolean clearTimeout() {
    boolean timedOut = cause == Cause.TIMEOUT;
    if (timedOut) {
      cause = null;
    }
    return timedOut;
  }

  /** Lets the shutdown hook run, after a cancelled call too, and though the job is not running. */
  synchronized void finishing() {
    cause = null;
    finishingSince = System.nanoTime();
  }

  /** True once, when a call has ignored its interrupt for too long. */
  synchronized boolean abandonIfStuck() {
    boolean stuck =
        abandonedFor == null
            && thread != null
            && usersCode
            && cause != null
            && System.nanoTime() - cancelledAt > STUCK_AFTER.toNanos();
    if (stuck) {
      abandonedFor = cause;
    }
    return stuck;
  }

  synchronized boolean isAbandoned() {
    return abandonedFor != null;
  }

  synchronized @Nullable Cause abandonedFor() {
    return abandonedFor;
  }

  @Nullable Cause cause() {
    return cause;
  }

  void pausing(boolean requested) {
    pausing = requested;
  }

  boolean wantsStop() {
    return pausing || cause != null;
  }
}
