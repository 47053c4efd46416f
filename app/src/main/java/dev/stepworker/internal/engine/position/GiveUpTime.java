package dev.stepworker.internal.engine.position;

import dev.stepworker.api.Step;
import dev.stepworker.internal.store.job.Position;
import java.time.Instant;

/** When a step's {@code give-up-after} runs out. It counts from the step's first call. */
public final class GiveUpTime {
  private GiveUpTime() {}

  /** That time, or the one at which the step gives up if that comes first. */
  public static Instant cap(Step step, Position position, Instant time) {
    Instant since = position.since();
    if (since == null || step.giveUpAfter().isEmpty()) {
      return time;
    }
    Instant limit = since.plus(step.giveUpAfter().get());
    return limit.isBefore(time) ? limit : time;
  }
}
