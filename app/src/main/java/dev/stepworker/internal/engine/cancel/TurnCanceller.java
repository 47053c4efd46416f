package dev.stepworker.internal.engine.cancel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Lets the tick end a turn: its calls under way are cancelled, and no further one begins. */
public final class TurnCanceller {
  private final List<CallCanceller> running = new ArrayList<>();
  private volatile @Nullable CancelCause cause;
  private volatile boolean pausing;
  private Optional<CallCancelled> abandoned = Optional.empty();
  private @Nullable Long shuttingDownSince;

  /**
   * Runs {@code code} on this thread. If it is cancelled, that replaces its result or its error.
   */
  public <T> T run(CallCanceller call, Callable<T> code) throws Exception {
    enter(call);
    T result;
    try {
      result = code.call();
    } catch (Exception | Error e) {
      leave(call);
      throw e;
    }
    leave(call);
    return result;
  }

  private synchronized void enter(CallCanceller call) throws CallCancelled {
    CancelCause why = cause;
    if (why != null) {
      call.cancel(why);
      call.finish();
    }
    running.add(call);
  }

  private synchronized void leave(CallCanceller call) throws CallCancelled {
    running.remove(call);
    call.finish();
  }

  public synchronized void cancel(CancelCause why) {
    if (cause == null && !sparesShutdownHook(why)) {
      cause = why;
      running.forEach(call -> call.cancel(why));
    }
  }

  /**
   * The hook runs when the job is no longer running, and gets a moment even if the worker stops.
   */
  private boolean sparesShutdownHook(CancelCause why) {
    return shuttingDownSince != null
        && (why == CancelCause.LOST
            || System.nanoTime() - shuttingDownSince < CallCanceller.STUCK_AFTER.toNanos());
  }

  /** Ends the calls whose time is up. The turn itself goes on. */
  public synchronized void cancelLateCalls() {
    running.forEach(CallCanceller::cancelIfLate);
  }

  /** Lets the workflow's shutdown hook run, even if the turn was cancelled. */
  public synchronized void allowShutdownHook() {
    cause = null;
    shuttingDownSince = System.nanoTime();
  }

  /** Gives up on a call that has ignored its interrupt for too long. True at most once. */
  public synchronized boolean abandonIfStuck() {
    if (abandoned.isPresent()) {
      return false;
    }
    abandoned = running.stream().flatMap(call -> call.stuck().stream()).findFirst();
    return abandoned.isPresent();
  }

  public synchronized boolean isAbandoned() {
    return abandoned.isPresent();
  }

  /** What the abandoned call would have ended with. */
  public synchronized CallCancelled abandonedCall() {
    return abandoned.orElseThrow();
  }

  public Optional<CancelCause> cause() {
    return Optional.ofNullable(cause);
  }

  /** Asks, or no longer asks, the turn to end at its next checkpoint. */
  public void requestPause(boolean requested) {
    pausing = requested;
  }

  boolean wantsStop() {
    return pausing || cause != null;
  }
}
