package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Optional;

/** Finds what goes before a job that a backfill holds. */
final class BackfillHold {
  private BackfillHold() {}

  static Optional<Hold> of(Tx tx, JobRow job, Instant now) {
    if (!tx.backfills().isHeld(job.id())) {
      return Optional.empty();
    }
    String workflow = job.workflow();
    int place = tx.backfills().line(workflow, now, Integer.MAX_VALUE).indexOf(job.id());
    if (place < 0) {
      // It is paused or put off, which another hold says, and has no place in the line until then.
      return Optional.empty();
    }
    boolean schedulePaused =
        tx.schedulePauses().find(workflow).filter(pause -> pause.isOn(now)).isPresent();
    int queued =
        schedulePaused ? 0 : tx.schedules().find(workflow).map(row -> row.queue.size()).orElse(0);
    Optional<JobRow> unfinished = Scheduler.overlapped(tx, workflow, now).flatMap(tx.jobs()::find);
    return Optional.of(
        new Waiting.BackfillTurn(
            unfinished.map(JobRow::id).orElse(null),
            unfinished.filter(other -> other.state() == JobState.PAUSED).isPresent(),
            place + queued));
  }
}
