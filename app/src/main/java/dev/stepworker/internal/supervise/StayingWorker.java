package dev.stepworker.internal.supervise;

import dev.stepworker.Worker;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.engine.stay.Supervisor;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.TickOptions;
import org.jspecify.annotations.Nullable;

/** One worker that ticks on a thread of its own, until it is retired or cannot go on. */
public final class StayingWorker {
  /** Hears how the ticks go, on the worker's threads. */
  public interface Listener {
    void tickRecorded();

    /** Not called for an outage, which the engine tells of and outlasts. */
    void tickFailed(RuntimeException failure);

    void runsAlone(long jobId);
  }

  private final Worker worker;
  private final Listener listener;
  private final Thread thread;
  private volatile boolean retired;
  private volatile boolean stuck;
  private volatile boolean reliefNeeded;
  private volatile boolean recordedSinceFailure;
  private volatile @Nullable Throwable fatal;

  private StayingWorker(Worker worker, TickOptions options, Listener listener) {
    this.worker = worker;
    this.listener = listener;
    thread = new Thread(() -> stay(options), "stepworker-stay");
  }

  public static StayingWorker start(Worker worker, TickOptions options, Listener listener) {
    StayingWorker staying = new StayingWorker(worker, options, listener);
    staying.thread.start();
    return staying;
  }

  public Worker worker() {
    return worker;
  }

  /** Starts nothing more, and gives the running calls all the time that they need. */
  public void retire() {
    retired = true;
  }

  public boolean hasEnded() {
    return !thread.isAlive();
  }

  /** Whether a call has ignored its interrupt, so that only the end of the process can end it. */
  public boolean hasStuckCall() {
    return stuck;
  }

  public boolean needsRelief() {
    return reliefNeeded;
  }

  /** The failure that this worker could not get past, if any. */
  public @Nullable Throwable fatalFailure() {
    return fatal;
  }

  private void stay(TickOptions options) {
    try {
      WorkerAccess.stay(worker, options, new Supervision());
    } catch (RuntimeException | Error e) {
      fatal = e;
    }
  }

  private final class Supervision implements Supervisor {
    @Override
    public boolean mayGoOn() {
      return !retired && fatal == null;
    }

    @Override
    public void tickRecorded() {
      recordedSinceFailure = true;
      listener.tickRecorded();
    }

    /**
     * A worker that cannot even record its next tick may need a new process, as when its database
     * was replaced, moved or upgraded. For any other cause, a new process does no harm.
     */
    @Override
    public void tickFailed(RuntimeException failure) {
      if (failure instanceof UnavailableException) {
        return;
      }
      if (recordedSinceFailure) {
        recordedSinceFailure = false;
        listener.tickFailed(failure);
      } else {
        fatal = failure;
      }
    }

    @Override
    public void callIsStuck(long jobId) {
      stuck = true;
    }

    @Override
    public void runsAlone(long jobId) {
      listener.runsAlone(jobId);
    }

    @Override
    public void needsRelief(boolean needed) {
      reliefNeeded = needed;
    }
  }
}
