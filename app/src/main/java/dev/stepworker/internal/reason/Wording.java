package dev.stepworker.internal.reason;

import java.time.Instant;

/** The parts of a reason's text that depend on who reads it, in a terminal or on the page. */
public interface Wording {
  /** A time, followed by how far off it is. */
  String time(Instant time);

  /** Tells the reader how to carry out the remedy. It follows a colon. */
  String howTo(Remedy remedy);

  /** Says that the job is paused, and what ends the pause. */
  String pausedUntilResumed(long jobId);
}
