package dev.stepworker.internal.engine.control;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.CleanupNeeds;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.reason.CleanupRefusal;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides how a job's clean-up, past or to come, changes what a control does. */
final class CleanupPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final long id;
  private final Journal journal;
  private final CleanupNeeds needs;

  CleanupPlanner(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    id = job.id();
    journal = Journal.orEmpty(job);
    needs = new CleanupNeeds(context);
  }

  /** Empty unless the job is in its clean-up. */
  Optional<PlannedChange> refuseIfUnderWay() {
    Cleanup cleanup = journal.cleanup();
    if (cleanup == null && job.position().isCleaningUp()) {
      return refuse(new CleanupRefusal.Unreadable(id));
    }
    return job.state().isUnfinished() && cleanup != null
        ? refuse(new CleanupRefusal.UnderWay(id, cleanup.heading().state()))
        : Optional.empty();
  }

  /**
   * Empty unless the control would lose clean-up that the job owes.
   *
   * @param forgetsStart whether the job would no longer count as started
   */
  Optional<PlannedChange> refuseIfOwed(boolean forgetsStart) {
    if (journal.needsRetry() && !job.state().isUnfinished()) {
      return refuse(
          new CleanupRefusal.PartFailed(id, journal.requireCleanup().failedParts().get(0).name()));
    }
    return refuseIfUnderWay()
        .or(
            () ->
                forgetsStart && job.state().isUnfinished() && needs.hasUndo(job)
                    ? refuse(new CleanupRefusal.UndosToCome(id))
                    : Optional.empty())
        .or(
            () ->
                forgetsStart && needs.owesFinally(job)
                    ? refuse(new CleanupRefusal.FinallyToCome(id))
                    : Optional.empty());
  }

  /** Whether the job was aborted, and has failed only because its clean-up has. */
  boolean failedInAbort() {
    return job.state() == JobState.FAILED
        && journal.cleanup() != null
        && journal.cleanup().heading().state() == JobState.ABORTED;
  }

  /** For a job that is unfinished or aborted, or has {@link #failedInAbort}. */
  PlannedChange abortAndUndo(String reason) {
    Cleanup cleanup = journal.cleanup();
    if (job.position().isCleaningUp() && !CleanupNeeds.mayStillGetUndos(job)) {
      return refuseIfUnderWay().orElseThrow();
    }
    if ((cleanup != null || job.state() == JobState.ABORTED) && !needs.hasUndoInFamily(tx, job)) {
      return new PlannedChange.Refused(new CleanupRefusal.NothingToUndo(job.state()));
    }
    if (cleanup != null && cleanup.undoes() && failedInAbort()) {
      // A new clean-up would give the undo that failed another idempotency key.
      return retry(cleanup.withReason(reason));
    }
    return new PlannedChange.End(finisher -> finisher.abortAndUndo(tx, job, reason));
  }

  /** Empty unless the job is aborted, or is heading for that. */
  Optional<String> earlierAbortReason() {
    return job.state() == JobState.ABORTED
        ? Optional.ofNullable(job.reason())
        : Optional.ofNullable(journal.cleanup()).map(cleanup -> cleanup.heading().reason());
  }

  /** Empty unless the job has ended with a failed part, which this gives up. */
  Optional<PlannedChange> giveUpFailedParts() {
    if (job.state().isUnfinished() || !journal.needsRetry()) {
      return Optional.empty();
    }
    String givenUp = journal.withCleanup(journal.requireCleanup().asGivenUp()).toText();
    return Optional.of(new PlannedChange.Write(() -> tx.jobs().setJournal(id, givenUp, false)));
  }

  /** For a job that is paused, aborted or failed. */
  PlannedChange resume(boolean inPlace) {
    Cleanup cleanup = journal.cleanup();
    if (cleanup == null) {
      return new PlannedChange.Write(() -> tx.jobs().resume(id, context.now()));
    } else if (cleanup.needsRetry()) {
      return retry(cleanup);
    }
    Optional<String> undone = undoneSteps().findAny();
    if (undone.isPresent()) {
      return new PlannedChange.Refused(
          new CleanupRefusal.Undone(id, earliestUndone().orElse(undone.get())));
    } else if (cleanup.heading().position().step() == null) {
      return new PlannedChange.Refused(new CleanupRefusal.NoStepLeft(id));
    } else if (!inPlace && cleanup.hasRunAnyPart()) {
      return new PlannedChange.Refused(
          new CleanupRefusal.FinallyRan(
              id,
              requireNonNull(job.position().step()),
              new Remedy.ResumeInPlace(id),
              hasFinishedWork()));
    }
    return new PlannedChange.Write(() -> goOn(cleanup));
  }

  /** Whether the job has done children, or items that a loop has finished. */
  boolean hasFinishedWork() {
    return (job.progress() != null && job.progress().done() > 0)
        || (job.hasChildren() && tx.families().childCounts(id).getOrDefault(JobState.DONE, 0L) > 0);
  }

  private PlannedChange retry(Cleanup cleanup) {
    String retried = journal.withCleanup(cleanup.retried()).toText();
    return new PlannedChange.Write(() -> tx.endings().sendToCleanup(id, retried, context.now()));
  }

  private void goOn(Cleanup cleanup) {
    tx.jobs().setJournal(id, journal.withCleanup(null).toText(), false);
    tx.jobs().resume(id, context.now());
    // The job's own sleep goes on, but not a wait of the part at which its clean-up was stopped.
    Instant now = context.now();
    Instant wakeAt = cleanup.wakeAt();
    tx.jobs().setDue(id, wakeAt != null && wakeAt.isAfter(now) ? wakeAt : now, false, now);
  }

  /**
   * Empty unless the job would go on without a step that has been undone.
   *
   * @param from the first step that would run again in full; null if none would
   */
  Optional<PlannedChange> refuseIfUndoneBefore(Workflow workflow, @Nullable Step from) {
    return earliestUndone(workflow)
        .filter(
            undone ->
                from == null || workflow.steps().indexOf(undone) < workflow.steps().indexOf(from))
        .flatMap(undone -> refuse(new CleanupRefusal.Undone(id, undone.name())));
  }

  private Optional<String> earliestUndone() {
    return needs.workflowOf(job).flatMap(this::earliestUndone).map(Step::name);
  }

  private Optional<Step> earliestUndone(Workflow workflow) {
    return undoneSteps()
        .flatMap(name -> workflow.step(name).stream())
        .min(Comparator.comparingInt(workflow.steps()::indexOf));
  }

  /** An undo that failed or was stopped counts too, since it may have done a part of its work. */
  private Stream<String> undoneSteps() {
    Cleanup cleanup = journal.cleanup();
    Stream<StepRun> touched =
        cleanup == null
            ? Stream.empty()
            : cleanup.parts().stream()
                .filter(CleanupPart::hasRun)
                .flatMap(part -> journal.undoneBy(part).stream());
    return Stream.concat(touched, journal.runs().stream().filter(StepRun::undone))
        .map(StepRun::step);
  }

  private static Optional<PlannedChange> refuse(Refusal refusal) {
    return Optional.of(new PlannedChange.Refused(refusal));
  }
}
