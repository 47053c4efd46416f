package dev.stepworker.internal.engine.turn;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;

/** Tells the tick's listener how a turn ended, and of what cron should mail. */
record TurnAnnouncer(
    Store store, TickListener listener, Claimer.Claim claim, CheckpointBuffer buffer) {

  void ended(TurnResult result) {
    long id = buffer.jobId();
    String workflow = claim.workflow().name();
    Position at = buffer.position();
    if (result.state() == JobState.FAILED && buffer.journal().needsRetry()) {
      String causes = requireNonNull(buffer.journal().requireCleanup().ending().reason());
      listener.notice(Notices.failedCleanup(id, workflow, causes));
    } else if (result.state() == JobState.FAILED) {
      listener.notice(Notices.failure(id, workflow, at.step(), requireNonNull(at.error())));
    }
    long failedItems = result.state() == JobState.DONE ? countFailedItems() : 0;
    if (failedItems > 0) {
      listener.notice(Notices.failedItems(id, workflow, failedItems));
    }
    listener.turnEnded(
        id, workflow, result.state(), at.isCleaningUp() ? buffer.step().name() : at.step());
  }

  private long countFailedItems() {
    if (!buffer.mayHaveFailedItems()) {
      return 0;
    }
    return store.read(tx -> tx.items().failedCounts(buffer.jobId())).values().stream()
        .mapToLong(Long::longValue)
        .sum();
  }
}
