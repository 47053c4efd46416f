package dev.stepworker.internal.engine.position;

import dev.stepworker.api.Step;
import dev.stepworker.internal.store.job.AllowedTime;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Durations;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When {@code give-up-after} runs out. A step's counts from its first call, and a workflow's is the
 * job's {@link AllowedTime}.
 */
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

  /** The error of a job that is past its workflow's limit. */
  public static String error(AllowedTime limit, @Nullable String lastError) {
    return "gave up: the job was not done after "
        + Durations.format(limit.length())
        + " (the workflow's give-up-after)"
        + (lastError == null ? "" : "; last error: " + lastError);
  }
}
