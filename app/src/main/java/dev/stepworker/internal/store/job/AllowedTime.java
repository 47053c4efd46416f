package dev.stepworker.internal.store.job;

import java.time.Duration;
import java.time.Instant;

/**
 * The time that a workflow's {@code give-up-after} allows one job.
 *
 * @param from the job's first turn, or when it was last resumed or restarted at a step
 */
public record AllowedTime(Instant from, Instant until) {
  public Duration length() {
    return Duration.between(from, until);
  }
}
