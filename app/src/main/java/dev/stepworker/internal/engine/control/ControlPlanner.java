package dev.stepworker.internal.engine.control;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Decides what each control does to one job. */
public final class ControlPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final long id;

  public ControlPlanner(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    id = job.id();
  }

  /**
   * What the control would do to the job.
   *
   * @param gone the jobs that the same command deletes; they do not count as dependants
   */
  public PlannedChange of(Control control, Predicate<Long> gone) {
    if (control instanceof Control.Abort abort) {
      String reason =
          abort.reason().isBlank() ? "aborted by hand" : context.storable(abort.reason());
      return job.state().isUnfinished() ? new PlannedChange.Abort(reason) : alreadyFinished();
    } else if (control instanceof Control.Pause) {
      return ifUnfinished(
          () -> {
            tx.jobs().pause(id);
            tx.jobs().requestPause(id, true);
          });
    } else if (control instanceof Control.Resume) {
      return resume();
    } else if (control instanceof Control.Restart
        || control instanceof Control.RestartAt
        || control instanceof Control.RestartFailedItems) {
      return restart(control);
    } else if (control instanceof Control.Set set) {
      return set(set);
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

  private PlannedChange ifUnfinished(Runnable write) {
    return job.state().isUnfinished() ? new PlannedChange.Write(write) : alreadyFinished();
  }

  private PlannedChange alreadyFinished() {
    return new PlannedChange.Refused(new Refusal.AlreadyFinished(job.state()));
  }

  private PlannedChange resume() {
    if (job.pausing()) {
      return new PlannedChange.Write(() -> tx.jobs().requestPause(id, false));
    }
    return switch (job.state()) {
      case DONE -> new PlannedChange.Refused(new Refusal.ResumeOfDone(id));
      case PENDING, RUNNING -> new PlannedChange.Refused(new Refusal.ResumeOfActive(job.state()));
      case PAUSED, ABORTED, FAILED ->
          unlessKeyIsTaken(new PlannedChange.Write(() -> tx.jobs().resume(id, context.now())));
    };
  }

  private PlannedChange restart(Control control) {
    if (job.owner() != null) {
      return stillRunning();
    }
    Workflow workflow;
    try {
      workflow = new DefinitionResolver(context, context.definitions()).workflow(job.workflow());
    } catch (BadInputException e) {
      return new PlannedChange.Refused(new Refusal.UnfitDefinition(Texts.cause(e)));
    }
    return unlessKeyIsTaken(new RestartPlanner(context, tx, job, workflow).of(control));
  }

  private PlannedChange unlessKeyIsTaken(PlannedChange change) {
    String key = job.key();
    if (key == null || job.state().isUnfinished()) {
      return change;
    }
    return tx.jobs()
        .keyHolder(job.workflow(), key, context.now())
        .filter(holder -> holder != id)
        .<PlannedChange>map(holder -> new PlannedChange.Refused(new Refusal.KeyTaken(key, holder)))
        .orElse(change);
  }

  private PlannedChange set(Control.Set set) {
    Instant at = set.now() ? context.now() : set.at();
    if (at != null && job.state() == JobState.RUNNING) {
      return new PlannedChange.Refused(new Refusal.DueTimeOfRunning(id));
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
        });
  }

  private PlannedChange stillRunning() {
    return new PlannedChange.Refused(
        job.state().isUnfinished() ? new Refusal.StepRunning(id) : new Refusal.StepStopping());
  }
}
