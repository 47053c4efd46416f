package dev.stepworker.internal.engine.cancel;

/** Why a call was ended from outside. */
public enum CancelCause {
  TIMEOUT,
  /** The worker was told to stop, and the grace period is over. */
  STOPPED,
  /** The worker could not renew its lease. */
  LEASE,
  /** The job was aborted, or is no longer this worker's. */
  LOST
}
