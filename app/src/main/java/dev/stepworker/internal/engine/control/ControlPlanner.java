package dev.stepworker.internal.engine.control;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Decides what each control does to one job. */
public final class ControlPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final long id;
  private final CleanupPlanner cleanup;
  private final FamilyPlanner family;

  public ControlPlanner(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    id = job.id();
    cleanup = new CleanupPlanner(context, tx, job);
    family = new FamilyPlanner(context, tx, job);
  }

  /**
   * What the control would do to the job.
   *
   * @param gone the jobs that the same command deletes; they do not count as dependants
   */
  public PlannedChange of(Control control, Predicate<Long> gone) {
    if (control instanceof Control.Abort abort) {
      return cleanup
          .refuseIfUnderWay()
          .orElseGet(
              () -> endIfUnfinished(finisher -> finisher.abort(tx, job, reason(abort.reason()))));
    } else if (control instanceof Control.AbortAndUndo abort) {
      return job.state().isUnfinished()
              || job.state() == JobState.ABORTED
              || cleanup.failedInAbort()
          ? unlessKeyIsTaken(cleanup.abortAndUndo(reasonToUndo(abort)))
          : alreadyFinished();
    } else if (control instanceof Control.AbortWithoutCleanup abort) {
      return cleanup
          .giveUpFailedParts()
          .orElseGet(
              () ->
                  endIfUnfinished(
                      finisher -> finisher.abortWithoutCleanup(tx, job, reason(abort.reason()))));
    } else if (control instanceof Control.Pause) {
      return cleanup.refuseIfUnderWay().orElseGet(this::pause);
    } else if (control instanceof Control.Resume || control instanceof Control.ResumeInPlace) {
      return family
          .refuseIfReplaced()
          .or(family::refuseIfAncestorCleansUp)
          .orElseGet(
              () -> family.resumeWith(resume(control instanceof Control.ResumeInPlace), control));
    } else if (control instanceof Control.Restart
        || control instanceof Control.RestartAt
        || control instanceof Control.RestartFailedItems) {
      return restart(control);
    } else if (control instanceof Control.Set set) {
      return set(set);
    } else if (control instanceof Control.SetData set) {
      return job.owner() != null ? dataInUse() : new CorrectionPlanner(context, tx, job).of(set);
    } else if (control instanceof Control.Approve approve) {
      return new ApprovalPlanner(context, tx, job).approve(approve);
    } else if (control instanceof Control.Reject reject) {
      return new ApprovalPlanner(context, tx, job).reject(reject);
    } else if (control instanceof Control.Delete delete) {
      return delete(delete.force(), gone);
    }
    throw new BadInputException(
        "unknown control " + control + ": use one of the records in Control");
  }

  /** Why the control would not apply to this job alone; empty if it would. */
  public Optional<Refusal> refusalOf(Control control) {
    return of(control, other -> false) instanceof PlannedChange.Refused refused
        ? Optional.of(refused.refusal())
        : Optional.empty();
  }

  private String reason(String given) {
    return given.isBlank() ? "aborted by hand" : context.storable(given);
  }

  /** A job that has been aborted before keeps that reason, unless a new one is given. */
  private String reasonToUndo(Control.AbortAndUndo abort) {
    return abort.reason().isBlank()
        ? cleanup.earlierAbortReason().orElse(reason(abort.defaultReason()))
        : reason(abort.reason());
  }

  private PlannedChange endIfUnfinished(Consumer<JobFinisher> request) {
    return job.state().isUnfinished() ? new PlannedChange.End(request) : alreadyFinished();
  }

  private PlannedChange pause() {
    return ifUnfinished(
        () -> {
          tx.jobs().pause(id);
          tx.jobs().requestPause(id, true);
          family.pauseDescendants();
        });
  }

  private PlannedChange ifUnfinished(Runnable write) {
    return job.state().isUnfinished() ? new PlannedChange.Write(write) : alreadyFinished();
  }

  private PlannedChange alreadyFinished() {
    return new PlannedChange.Refused(new Refusal.AlreadyFinished(job.state()));
  }

  private PlannedChange resume(boolean inPlace) {
    if (job.pausing()) {
      return new PlannedChange.Write(() -> tx.jobs().requestPause(id, false));
    }
    return switch (job.state()) {
      case DONE -> new PlannedChange.Refused(new Refusal.ResumeOfDone(id));
      case PENDING, RUNNING ->
          cleanup
              .refuseIfUnderWay()
              .or(family::refuseNamingStoppedDescendant)
              .orElseGet(() -> new PlannedChange.Refused(new Refusal.ResumeOfActive(job.state())));
      case PAUSED, ABORTED, FAILED -> refuseIfKeyIsTaken().orElseGet(() -> cleanup.resume(inPlace));
    };
  }

  private PlannedChange restart(Control control) {
    Optional<PlannedChange> owed =
        cleanup
            .refuseIfOwed(control instanceof Control.Restart)
            .or(() -> family.refuseIfChildrenAreUnfinished(other -> false))
            .or(family::refuseIfReplaced)
            .or(family::refuseIfAncestorCleansUp)
            .or(
                () ->
                    control instanceof Control.RestartFailedItems
                        ? family.refuseIfAwaitedChildIsAborted()
                        : Optional.empty());
    if (owed.isPresent()) {
      return owed.get();
    }
    if (job.owner() != null) {
      return stillRunning();
    }
    Workflow workflow;
    try {
      workflow = new DefinitionResolver(context, context.definitions()).workflow(job.workflow());
    } catch (BadInputException e) {
      return new PlannedChange.Refused(new Refusal.UnfitDefinition(Texts.cause(e)));
    }
    return unlessKeyIsTaken(new RestartPlanner(context, tx, job, workflow, cleanup).of(control));
  }

  private PlannedChange unlessKeyIsTaken(PlannedChange change) {
    return change instanceof PlannedChange.Refused ? change : refuseIfKeyIsTaken().orElse(change);
  }

  private Optional<PlannedChange> refuseIfKeyIsTaken() {
    String key = job.key();
    if (key == null || job.state().isUnfinished()) {
      return Optional.empty();
    }
    return tx.jobs()
        .keyHolder(job.workflow(), key, context.now())
        .filter(holder -> holder != id)
        .map(holder -> new PlannedChange.Refused(new Refusal.KeyTaken(key, holder)));
  }

  private PlannedChange set(Control.Set set) {
    Instant at = set.now() ? context.now() : set.at();
    boolean putsOffCleanup = set.at() != null && job.position().isCleaningUp();
    if (putsOffCleanup || (at != null && job.state() == JobState.RUNNING)) {
      return cleanup
          .refuseIfUnderWay()
          .orElse(new PlannedChange.Refused(new Refusal.MustPauseFirst(id)));
    }
    return ifUnfinished(
        () -> {
          if (set.priority() != null) {
            tx.jobs().setPriority(id, set.priority());
          }
          if (at != null) {
            tx.jobs().setDue(id, at, set.now(), context.now());
          }
        });
  }

  private PlannedChange delete(boolean force, Predicate<Long> gone) {
    Optional<PlannedChange> owed =
        cleanup
            .refuseIfOwed(true)
            .or(() -> family.refuseIfChildrenAreUnfinished(gone))
            .or(() -> force ? Optional.empty() : family.refuseIfParentIsUnfinished());
    if (owed.isPresent()) {
      return owed.get();
    }
    if (job.owner() != null) {
      return stillRunning();
    }
    List<Long> needing =
        job.awaited()
            ? tx.dependencies().needing(id).stream().filter(gone.negate()).toList()
            : List.of();
    if (!needing.isEmpty() && !force) {
      return new PlannedChange.Refused(new Refusal.HasDependants(needing));
    }
    return new PlannedChange.Write(
        () -> {
          if (job.awaited()) {
            tx.dependencies()
                .orphan(id, "job " + id + ", which it waited for, was deleted", context.now());
          }
          tx.jobs().delete(id);
          tx.children().wakeAncestor(job.ancestors(), context.now());
        });
  }

  private PlannedChange dataInUse() {
    return job.state() == JobState.RUNNING
        ? new PlannedChange.Refused(new Refusal.MustPauseFirst(id))
        : stillRunning();
  }

  private PlannedChange stillRunning() {
    return new PlannedChange.Refused(
        job.state().isUnfinished() ? new Refusal.StepRunning(id) : new Refusal.StepStopping());
  }
}
