package dev.stepworker.internal.engine.journal;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When a step, or a part of a clean-up, has run and for how long. While it works, this holds only
 * the job's working time at which it began to. So a loop's checkpoints need not rewrite the
 * journal.
 *
 * @param finishedAt null until it is over
 * @param millis its working time, without the stretch from {@code workingFrom} on
 * @param workingFrom the job's working time when this stretch began; null between stretches
 * @param attempts how many have begun
 * @param awaitsRetry whether the last of those has failed, and another is to come
 */
public record StepTimes(
    Instant startedAt,
    @Nullable Instant finishedAt,
    long millis,
    @Nullable Long workingFrom,
    int attempts,
    boolean awaitsRetry) {

  /** The step begins to work, or goes on after the {@code earlier} times. */
  public static StepTimes working(@Nullable StepTimes earlier, Instant now, long jobMillis) {
    if (earlier == null) {
      return new StepTimes(now, null, 0, jobMillis, 1, false);
    }
    boolean anew = earlier.awaitsRetry || earlier.finishedAt != null;
    return new StepTimes(
        earlier.startedAt,
        null,
        earlier.millisAt(jobMillis),
        jobMillis,
        earlier.attempts + (anew ? 1 : 0),
        false);
  }

  public StepTimes finished(Instant now, long jobMillis) {
    return new StepTimes(startedAt, now, millisAt(jobMillis), null, attempts, false);
  }

  public StepTimes awaitingRetry(long jobMillis) {
    return new StepTimes(startedAt, null, millisAt(jobMillis), null, attempts, true);
  }

  /** The job's later work does not count for this step. */
  StepTimes stopped(long jobMillis) {
    return new StepTimes(startedAt, finishedAt, millisAt(jobMillis), null, attempts, awaitsRetry);
  }

  private long millisAt(long jobMillis) {
    return workingFrom == null ? millis : millis + Math.max(0, jobMillis - workingFrom);
  }
}
