package dev.stepworker.internal.engine.finish;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.job.WaitReason;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says, outside any turn, whether a job that comes to an end has something to clean up. */
public final class CleanupNeeds {
  private final EngineContext context;
  private @Nullable DefinitionResolver resolver;

  public CleanupNeeds(EngineContext context) {
    this.context = context;
  }

  /** Whether ending the job now would run its {@code finally} steps. */
  public boolean owesFinally(JobRow job) {
    return job.startState() == StartState.STARTED
        && workflowOf(job).map(workflow -> !workflow.onEnd().isEmpty()).orElse(job.owesCleanup());
  }

  /** Whether a step of the job has begun, has an undo, and is not undone. */
  public boolean hasUndo(JobRow job) {
    if (job.startState() == StartState.NEW) {
      return false;
    }
    Journal journal = journalOf(job).withCleanup(null);
    return workflowOf(job)
        .map(workflow -> CleanupOrder.hasUndo(workflow, journal))
        .orElseGet(
            () -> journal.runs().stream().anyMatch(run -> run.undoable() && run.isInEffect()));
  }

  /** The job's journal once it has begun this clean-up. Empty if that would have no part. */
  Optional<Journal> journalWith(JobRow job, Cleanup cleanup) {
    if (!owesFinally(job) && !(cleanup.undoes() && hasUndo(job))) {
      return Optional.empty();
    }
    Instant wakeAt = job.waitsFor() == WaitReason.TIME ? job.dueAt() : null;
    return Optional.of(journalOf(job).beginCleanup(cleanup.wakingAt(wakeAt)));
  }

  private Journal journalOf(JobRow job) {
    return job.journal() != null
        ? Journal.orEmpty(job)
        : workflowOf(job).map(workflow -> Journal.of(job, workflow)).orElse(Journal.EMPTY);
  }

  /** Empty if it is broken, or defined only elsewhere. What the job has stored then decides. */
  public synchronized Optional<Workflow> workflowOf(JobRow job) {
    if (resolver == null) {
      resolver = new DefinitionResolver(context, context.definitions());
    }
    try {
      return Optional.of(resolver.workflow(job.workflow()));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
