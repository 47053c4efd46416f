package dev.stepworker.api;

import java.time.Duration;

/** Limits a step to this many calls in any period of this length, over all jobs and machines. */
public record Rate(int calls, Duration period) {
  public Rate {
    Require.atLeast("a rate's number of calls", 1, calls);
    Require.positive("a rate's period", period);
  }
}
