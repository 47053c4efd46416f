package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.Schedule;
import dev.stepworker.internal.schedule.DueOccurrences;
import dev.stepworker.internal.schedule.OccurrenceSpan;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.schedule.SchedulePause;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Moves a schedule along with the clock, also with one that was wrong for a while. */
public final class ScheduleClock {
  /** As in cron, a step back of up to this much is waited out, and so repeats nothing. */
  static final Duration SMALL_STEP = Duration.ofHours(3);

  private ScheduleClock() {}

  /** Brings a schedule back that stands far in the future. Gives whether it did. */
  static boolean rewind(ScheduleRow row, Instant now) {
    if (!row.through.isAfter(now.plus(SMALL_STEP))) {
      return false;
    }
    ScheduleRow.Outage outage = row.outage;
    if (outage != null && !now.isBefore(outage.from()) && now.isBefore(outage.to())) {
      // There was no outage: the clock had jumped ahead, and is now right again.
      row.through = outage.from();
      row.missed -= outage.missed();
      row.queue.removeIf(time -> time.isAfter(outage.from()));
    } else {
      row.peak = row.through;
      row.through = now;
    }
    row.outage = null;
    row.heldSince = null;
    row.next = new Timetable(row.cron, row.zone).next(row.through);
    return true;
  }

  /** Moves past the occurrences that the pause has covered so far, and gives them. */
  public static Optional<OccurrenceSpan> passOver(
      ScheduleRow row, SchedulePause pause, Instant now) {
    row.heldSince = null;
    row.skippedInARow = 0;
    Instant end = pause.passedThrough(now);
    if (!end.isAfter(row.through)) {
      return Optional.empty();
    }
    Timetable times = new Timetable(row.cron, row.zone);
    Optional<OccurrenceSpan> dropped = times.span(row.through, end);
    row.through = end;
    row.next = times.next(end);
    return dropped;
  }

  /** Takes the occurrences up to {@code now}. */
  static DueOccurrences advance(ScheduleRow row, Schedule.Missed policy, Instant now) {
    Timetable times = new Timetable(row.cron, row.zone);
    DueOccurrences due = DueOccurrences.of(times, policy, row.through, now);
    Instant peak = row.peak;
    if (peak != null && due.missed() > 0 && now.plus(SMALL_STEP).isAfter(peak)) {
      // The clock had been behind, and is now right again. All up to its earlier time has run.
      row.through = peak.isAfter(row.through) ? peak : row.through;
      due = DueOccurrences.of(times, policy, row.through, now);
    }
    if (due.missed() > 0) {
      row.missed += due.missed();
      row.outage = new ScheduleRow.Outage(row.through, now, due.missed());
    }
    if (now.isAfter(row.through)) {
      row.through = now;
    }
    if (peak != null && !row.through.isBefore(peak)) {
      row.peak = null;
    }
    row.next = times.next(row.through);
    return due;
  }
}
