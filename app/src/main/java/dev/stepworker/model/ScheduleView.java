package dev.stepworker.model;

import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A schedule, with what has become of its occurrences.
 *
 * @param cron the first of the {@code cronLines}
 * @param next the coming occurrences, without those that a pause drops
 * @param lastRun the occurrence that its latest job stands for; null if there has been no job
 * @param lastJob that job's id; the job may have been pruned since
 * @param missed occurrences that passed without a tick, whether or not they were made up for
 * @param skipped occurrences that did not run because a job was unfinished
 * @param queued occurrences that wait to become jobs
 * @param trouble what has held it up for long, if anything
 * @param pausedUntil when its pause ends; null if it is not paused, or is paused until it is
 *     resumed
 */
public record ScheduleView(
    String workflow,
    String cron,
    ZoneId zone,
    List<Instant> next,
    @Nullable Instant lastRun,
    @Nullable Long lastJob,
    long missed,
    long skipped,
    int queued,
    @Nullable String trouble,
    List<String> cronLines,
    boolean paused,
    @Nullable Instant pausedUntil) {
  /** A schedule of one cron line that is not paused. */
  public ScheduleView(
      String workflow,
      String cron,
      ZoneId zone,
      List<Instant> next,
      @Nullable Instant lastRun,
      @Nullable Long lastJob,
      long missed,
      long skipped,
      int queued,
      @Nullable String trouble) {
    this(
        workflow,
        cron,
        zone,
        next,
        lastRun,
        lastJob,
        missed,
        skipped,
        queued,
        trouble,
        List.of(cron),
        false,
        null);
  }
}
