package dev.stepworker.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A workflow's latest runs, including those whose jobs have been pruned or deleted.
 *
 * @param runs the newest first. A run goes by its end, or by its start while it is unfinished
 * @param gaps the occurrences of its schedule that got no job in that time, the newest first
 * @param recentlyFailed how many of its stored jobs failed in the last day, among the {@code runs}
 *     or not. Only the last 10,000 failed jobs of all workflows are counted
 */
public record WorkflowHistory(
    String workflow, List<Run> runs, List<Gap> gaps, long recentlyFailed) {
  /** How many runs of each workflow are kept. */
  public static final int RUNS_KEPT = 1000;

  /**
   * A job that has started or finished.
   *
   * @param step where it stands or has stopped; null if it is done
   * @param scheduledFor the occurrence that it stands for, if it has one
   * @param startedAt null if it never had a turn, or if release 0.1.0 started it
   * @param worked its working time, without the waits between turns; null as for {@code startedAt}
   * @param failedItems over all its loops
   * @param stored whether the job itself, with its log, is still there
   */
  public record Run(
      long id,
      JobState state,
      @Nullable String step,
      @Nullable Instant scheduledFor,
      @Nullable Instant startedAt,
      @Nullable Instant finishedAt,
      @Nullable Duration worked,
      long failedItems,
      boolean stored) {
    /** Whether it is done, and none of its items has failed. */
    public boolean succeeded() {
      return state == JobState.DONE && failedItems == 0;
    }
  }

  /**
   * Occurrences in a row that got no job.
   *
   * @param cause {@code missed}, {@code skipped} or {@code paused}; later releases may add others
   */
  public record Gap(String cause, Instant first, Instant last, long count) {}

  /** The median working time of the {@link #runs} that are done. */
  public Optional<Duration> median() {
    List<Duration> times = sortedTimes();
    int size = times.size();
    return size == 0
        ? Optional.empty()
        : Optional.of(times.get((size - 1) / 2).plus(times.get(size / 2)).dividedBy(2));
  }

  /** The least working time that 95% of the {@link #runs} that are done did not exceed. */
  public Optional<Duration> p95() {
    List<Duration> times = sortedTimes();
    return times.isEmpty()
        ? Optional.empty()
        : Optional.of(times.get((times.size() * 95 + 99) / 100 - 1));
  }

  private List<Duration> sortedTimes() {
    return runs.stream()
        .filter(run -> run.state() == JobState.DONE)
        .map(Run::worked)
        .filter(Objects::nonNull)
        .sorted()
        .toList();
  }
}
