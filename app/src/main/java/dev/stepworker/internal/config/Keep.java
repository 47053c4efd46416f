package dev.stepworker.internal.config;

import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** How long finished jobs and events are kept; what has no entry is kept for ever. */
public record Keep(Map<JobState, Duration> jobs, Optional<Duration> events) {
  public static final Keep DEFAULT =
      new Keep(
          Map.of(
              JobState.DONE,
              Duration.ofDays(7),
              JobState.FAILED,
              Duration.ofDays(30),
              JobState.ABORTED,
              Duration.ofDays(90)),
          Optional.of(Duration.ofDays(7)));

  public Keep with(JobState state, Optional<Duration> time) {
    Map<JobState, Duration> changed = new HashMap<>(jobs);
    changed.compute(state, (key, before) -> time.orElse(null));
    return new Keep(Map.copyOf(changed), events);
  }

  public Keep withEvents(Optional<Duration> time) {
    return new Keep(jobs, time);
  }
}
