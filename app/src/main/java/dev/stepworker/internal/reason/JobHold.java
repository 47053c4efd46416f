package dev.stepworker.internal.reason;

import java.util.Optional;

/**
 * A hold on one job.
 *
 * @param lastTurn present only if the job needs nothing but another turn
 */
public record JobHold(long jobId, Hold hold, Optional<LastTurn> lastTurn) implements Reason {
  public JobHold(long jobId, Hold hold) {
    this(jobId, hold, Optional.empty());
  }

  @Override
  public String text(Wording words) {
    return lastTurn.map(turn -> turn.text(words) + "; ").orElse("") + hold.text(words);
  }
}
