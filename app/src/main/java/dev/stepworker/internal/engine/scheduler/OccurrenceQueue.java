package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.Schedule;
import dev.stepworker.internal.schedule.DueOccurrences;
import dev.stepworker.internal.schedule.OccurrenceSpan;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.schedule.ScheduleGaps;
import dev.stepworker.internal.store.schedule.SchedulePause;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/**
 * Decides which of a schedule's occurrences join its queue, and records the others in the history.
 * The caller holds the schedules' lock, and saves the row.
 */
final class OccurrenceQueue {
  private final Tx tx;
  private final ScheduleRow row;
  private final Instant now;

  OccurrenceQueue(Tx tx, ScheduleRow row, Instant now) {
    this.tx = tx;
    this.row = row;
    this.now = now;
  }

  /**
   * Drops the occurrences of a pause, forgets it if it is over, and gives whether it is still on.
   */
  boolean followPause() {
    SchedulePause pause = tx.schedulePauses().find(row.workflow).orElse(null);
    if (pause == null) {
      return false;
    }
    ScheduleClock.passOver(row, pause, now)
        .ifPresent(span -> tx.scheduleGaps().add(row, ScheduleGaps.Cause.PAUSED, span));
    if (!pause.isOn(now)) {
      tx.schedulePauses().remove(row.workflow);
    }
    return pause.isOn(now);
  }

  /**
   * Takes the occurrences that are due. {@code busy} is whether the workflow has an unfinished job.
   */
  void takeDue(Schedule schedule, boolean busy) {
    if (row.next.isAfter(now)) {
      return;
    }
    // A backfill may have covered an outage before the first tick after it.
    Set<Instant> backfilled = tx.backfills().occurrencesAfter(row.workflow, row.through);
    DueOccurrences due = ScheduleClock.advance(row, schedule.missed(), now);
    due.lost().ifPresent(span -> tx.scheduleGaps().add(row, ScheduleGaps.Cause.MISSED, span));
    row.queue.addAll(without(backfilled, due.owed()));
    List<Instant> fresh = without(backfilled, due.fresh());
    if (busy
        && schedule.overlap() == Schedule.Overlap.SKIP
        && !tx.backfills().isUnderWay(row.workflow, now)) {
      skip(fresh);
      row.skippedInARow += fresh.size();
    } else {
      row.queue.addAll(fresh);
    }
    List<Instant> overflow =
        row.queue.subList(0, Math.max(0, row.queue.size() - DueOccurrences.MOST));
    skip(overflow);
    overflow.clear();
  }

  /**
   * Records the overdue occurrences as missed, and queues none. A pause gets one that is on time.
   */
  void dropDue() {
    DueOccurrences due = ScheduleClock.advance(row, Schedule.Missed.SKIP, now);
    due.lost().ifPresent(span -> tx.scheduleGaps().add(row, ScheduleGaps.Cause.MISSED, span));
    if (!due.fresh().isEmpty()) {
      tx.scheduleGaps().add(row, ScheduleGaps.Cause.PAUSED, OccurrenceSpan.of(due.fresh()));
    }
  }

  private static List<Instant> without(Set<Instant> taken, List<Instant> occurrences) {
    return occurrences.stream().filter(each -> !taken.contains(each)).toList();
  }

  private void skip(List<Instant> occurrences) {
    if (!occurrences.isEmpty()) {
      row.skipped += occurrences.size();
      tx.scheduleGaps().add(row, ScheduleGaps.Cause.SKIPPED, OccurrenceSpan.of(occurrences));
    }
  }
}
