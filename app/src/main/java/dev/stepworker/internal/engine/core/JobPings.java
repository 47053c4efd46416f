package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;

/**
 * Queues the pings of a job, in the transaction that starts or ends it. So a kill loses none, and
 * no job waits for a monitor. Thread-safe.
 */
public final class JobPings {
  private final EngineContext context;
  private volatile boolean queuedAny;

  JobPings(EngineContext context) {
    this.context = context;
  }

  /** For a job as its claim has given it. */
  public void claimed(Tx tx, JobRow job) {
    if (job.owesPing() && context.hooks().sendsPings()) {
      tx.pings().addStart(job.id(), context.now());
      queuedAny = true;
    }
  }

  /** For a job as it was read before it ended. */
  public void ended(Tx tx, JobRow job, boolean success) {
    if (job.owesPing() && context.hooks().sendsPings()) {
      tx.pings().addEnd(job.id(), success, context.now());
      queuedAny = true;
    }
  }

  /** Whether this process has queued a ping. If not, it need not look for new ones. */
  public boolean hasQueuedAny() {
    return queuedAny;
  }
}
