package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;

/** Keeps a turn's job from its clean-up and its end until its descendants have stopped. */
public final class DescendantWait {
  private final EngineContext context;
  private final JobFinisher finisher;
  private final JobRow job;
  private final CheckpointBuffer buffer;
  private final TurnDatabase database;
  private final Workflow workflow;

  public DescendantWait(
      EngineContext context,
      JobFinisher finisher,
      Claimer.Claim claim,
      CheckpointBuffer buffer,
      TurnDatabase database) {
    this.context = context;
    this.finisher = finisher;
    this.buffer = buffer;
    this.database = database;
    job = claim.job();
    workflow = claim.workflow();
  }

  boolean mustWait() {
    return mayHaveChildren() && context.store().read(this::anyIsActive);
  }

  /** Has the next checkpoint abort the child that the job's step has given up on. */
  public void stopAwaitedChild() {
    Position position = buffer.position();
    buffer.add(tx -> finisher.stopAwaitedChildren(tx, job, position));
  }

  /**
   * Empty if the clean-up may run. Otherwise the wait's checkpoint stops the descendants, unless
   * the job is done.
   */
  public Optional<TurnEnd> beforeCleanup() {
    if (!mayHaveChildren() || !database.read(this::anyIsActive)) {
      return Optional.empty();
    }
    Cleanup cleanup = buffer.journal().requireCleanup();
    buffer.add(
        tx -> {
          if (cleanup.heading().state() != JobState.DONE) {
            finisher.stopDescendants(tx, job, cleanup);
          }
          // The last of them may have stopped during this turn, and found no waiting job to wake.
          if (!anyIsActive(tx)) {
            tx.waits().makeReady(List.of(job.id()), context.now());
          }
        });
    return Optional.of(
        new TurnEnd.Waits(WaitReason.EVENT, Times.LATEST, "waits for its child jobs to stop"));
  }

  private boolean anyIsActive(Tx tx) {
    return tx.children().hasActiveDescendant(job);
  }

  /**
   * The row was read when the turn began, so it does not tell of children that this turn has
   * started.
   */
  private boolean mayHaveChildren() {
    for (Step step : workflow.steps()) {
      if (step.body() instanceof Body.Child) {
        return true;
      }
    }
    return job.hasChildren();
  }
}
