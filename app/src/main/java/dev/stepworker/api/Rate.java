package dev.stepworker.api;

import java.time.Duration;

/** At most so many calls of a step in any stretch of that length, over all jobs and machines. */
public record Rate(int calls, Duration period) {
  public Rate {
    Require.atLeast("a rate's number of calls", 1, calls);
    Require.positive("a rate's period", period);
  }
}
