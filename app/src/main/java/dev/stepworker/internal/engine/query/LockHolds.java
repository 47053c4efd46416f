package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.claim.LockAdmission;
import dev.stepworker.internal.engine.claim.Occupancy;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Holder;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;

/** Finds the locks that keep a job waiting. */
final class LockHolds {
  private LockHolds() {}

  static List<Hold> of(EngineContext context, Tx tx, JobRow job) {
    if (job.locks().isEmpty() || job.startState() == StartState.STARTED) {
      return List.of();
    }
    LockAdmission locks = new LockAdmission(tx, context.settings(), job.locks());
    return locks.fullFor(Holder.of(job), job.locks()).stream()
        .map(name -> hold(tx, job, name, locks.of(name)))
        .toList();
  }

  private static Hold hold(Tx tx, JobRow job, String name, Occupancy lock) {
    List<Long> holders = lock.inTheWayOf(job.ancestors());
    Optional<Remedy.Resume> paused =
        holders.stream()
            .limit(WaitExplainer.MOST_NAMED)
            .filter(id -> tx.jobs().require(id).state() == JobState.PAUSED)
            .findFirst()
            .map(Remedy.Resume::new);
    return new NeedsTurn.LockHeld(name, lock.limit(), holders, paused);
  }
}
