package dev.stepworker.internal.engine.stay;

/**
 * What a {@link StayingRun} asks and tells the process that it runs in. Calls come from any thread.
 */
public interface Supervisor {
  /** Asked about twice a second. After false, nothing more starts, and the last calls finish. */
  boolean mayGoOn();

  /** Happens at least once a minute while all is well. */
  void tickRecorded();

  /** The run tries again after a few seconds. */
  void tickFailed(RuntimeException failure);

  /** The call ignores its interrupt, so only the end of the process frees its job. */
  void callIsStuck(long jobId);

  /** The job was running at a death, so nothing starts beside it. A short turn may go unheard. */
  default void runsAlone(long jobId) {}

  /**
   * Hears of each change. It is true while a job that was running at a death runs alone here, or
   * waits because this process has other calls. A second process would then serve better.
   */
  void needsRelief(boolean needed);
}
