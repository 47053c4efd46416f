package dev.stepworker.internal.engine.control;

import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.CleanupNeeds;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;

/** Finds the steps that {@code abort --undo} would undo. Use it only within its transaction. */
public final class OwedUndos {
  private final EngineContext context;
  private final Tx tx;
  private final CleanupNeeds needs;

  public OwedUndos(EngineContext context, Tx tx) {
    this.context = context;
    this.tx = tx;
    needs = new CleanupNeeds(context);
  }

  /** Empty if there are none, as for a job that is done. */
  public Optional<NotUndone> of(JobRow job) {
    if (job.state() == JobState.DONE || !needs.hasUndo(job)) {
      return Optional.empty();
    }
    Optional<Workflow> workflow = needs.workflowOf(job);
    Journal journal =
        job.journal() == null && workflow.isPresent()
            ? Journal.of(job, workflow.get())
            : Journal.orEmpty(job);
    if (journal.cleanup() != null && journal.cleanup().heading().state() == JobState.DONE) {
      return Optional.empty();
    }
    List<String> steps =
        journal.runs().stream()
            .filter(run -> CleanupOrder.owesUndo(workflow.orElse(null), run))
            .map(StepRun::step)
            .distinct()
            .toList();
    boolean possible =
        job.state().isUnfinished()
            || new ControlPlanner(context, tx, job)
                .refusalOf(new Control.AbortAndUndo(""))
                .isEmpty();
    return Optional.of(
        new NotUndone(steps, possible ? Optional.of(new Remedy.Undo(job.id())) : Optional.empty()));
  }
}
