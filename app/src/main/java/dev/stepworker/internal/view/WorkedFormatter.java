package dev.stepworker.internal.view;

import dev.stepworker.internal.value.Durations;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.StepTiming;
import dev.stepworker.model.StepView;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Working times for people. The stored ones stand still during a long call, so for a running job
 * these count on from the start of its turn.
 */
public final class WorkedFormatter {
  private WorkedFormatter() {}

  /** Such as {@code 1m 12s}. Empty if the job has no recorded time. */
  public static String job(JobView job, Instant now) {
    Duration stored = job.worked();
    Instant turn = turnUnderWay(job);
    if (stored == null || turn == null) {
      return stored == null ? "" : Durations.elapsed(stored);
    }
    Duration earlierSteps =
        Stream.concat(
                job.steps().stream().map(StepView::timing),
                job.cleanup().stream().map(CleanupView::timing))
            .flatMap(Stream::ofNullable)
            .filter(step -> step.finishedAt() != null && step.finishedAt().isBefore(turn))
            .map(StepTiming::worked)
            .reduce(Duration.ZERO, Duration::plus);
    return Durations.elapsed(max(stored, earlierSteps.plus(Duration.between(turn, now))));
  }

  /**
   * The same for one of the job's steps or parts of its clean-up.
   *
   * @param current whether the job stands at it
   */
  public static String step(JobView job, StepTiming step, boolean current, Instant now) {
    Instant turn = current ? turnUnderWay(job) : null;
    if (turn == null) {
      return Durations.elapsed(step.worked());
    }
    return Durations.elapsed(
        max(step.worked(), Duration.between(max(turn, step.startedAt()), now)));
  }

  /** A running job has a reason if something is wrong, as when its worker has died. */
  private static @Nullable Instant turnUnderWay(JobView job) {
    return job.state() == JobState.RUNNING && job.reason() == null ? job.lastTurnAt() : null;
  }

  private static <T extends Comparable<T>> T max(T one, T other) {
    return one.compareTo(other) >= 0 ? one : other;
  }
}
