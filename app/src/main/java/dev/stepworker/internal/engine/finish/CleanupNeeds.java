package dev.stepworker.internal.engine.finish;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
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

  /**
   * Whether {@code abort --undo} would find a step to undo, in the job or in its aborted children.
   */
  public boolean hasUndoInFamily(Tx tx, JobRow job) {
    return hasUndo(job) || !childrenToUndo(tx, job).isEmpty();
  }

  /** The aborted children that the job was still waiting for, and that have something to undo. */
  List<JobRow> childrenToUndo(Tx tx, JobRow job) {
    if (!job.hasChildren()) {
      return List.of();
    }
    Cleanup cleanup = Journal.orEmpty(job).cleanup();
    Position stopped = cleanup == null ? job.position() : cleanup.heading().position();
    return AwaitedChildren.rows(tx, job.id(), stopped).stream()
        .filter(child -> child.state() == JobState.ABORTED || mayStillGetUndos(child))
        .filter(child -> hasUndoInFamily(tx, child))
        .toList();
  }

  /** Whether the job waits for the clean-up of a plain abort, and no worker is running that. */
  public static boolean mayStillGetUndos(JobRow job) {
    Cleanup cleanup = Journal.orEmpty(job).cleanup();
    return job.position().isCleaningUp()
        && cleanup != null
        && job.owner() == null
        && !cleanup.undoes()
        && cleanup.heading().state() == JobState.ABORTED;
  }

  /**
   * The job's journal once it has begun this clean-up. Empty if that would have no part, and no
   * descendant to wait for.
   */
  Optional<Journal> journalWith(Tx tx, JobRow job, Cleanup cleanup) {
    if (!owesFinally(job) && !(cleanup.undoes() && hasUndo(job)) && !waitsForDescendants(tx, job)) {
      return Optional.empty();
    }
    Instant wakeAt = job.waitsFor() == WaitReason.TIME ? job.dueAt() : null;
    return Optional.of(journalOf(job).beginCleanup(cleanup.wakingAt(wakeAt)));
  }

  /**
   * A lock or a room of the job's must outlast even the aborted calls that are still being ended.
   */
  private boolean waitsForDescendants(Tx tx, JobRow job) {
    if (!job.hasChildren()) {
      return false;
    }
    boolean excludesOthers =
        !job.locks().isEmpty() || workflowOf(job).flatMap(Workflow::concurrency).isPresent();
    return excludesOthers
        ? tx.children().hasActiveDescendant(job)
        : tx.children().hasUnfinishedDescendant(job);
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
