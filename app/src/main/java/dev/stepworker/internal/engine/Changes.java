package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/** Decides what each control does to one job. */
final class Changes {
  private final Context context;
  private final Tx tx;
  private final JobRow job;
  private final long id;

  Changes(Context context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    id = job.id();
  }

  /** Deleting disregards the dependants in {@code gone}, which the same command deletes. */
  Change of(Control control, Predicate<Long> gone) {
    if (control instanceof Control.Abort abort) {
      return ifUnfinished(
          () ->
              tx.jobs()
                  .abort(
                      id,
                      abort.reason().isBlank()
                          ? "aborted by hand"
                          : context.storable(abort.reason()),
                      context.now()));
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

  private Change ifUnfinished(Runnable write) {
    return job.state().isUnfinished()
        ? new Change.Write(write)
        : new Change.Refusal("it is already " + job.state());
  }

  private Change resume() {
    if (job.pausing()) {
      return new Change.Write(() -> tx.jobs().requestPause(id, false));
    }
    return switch (job.state()) {
      case DONE -> new Change.Refusal("it is done; to run it again: worker restart " + id);
      case PENDING, RUNNING ->
          new Change.Refusal("it is " + job.state() + ", not paused, aborted or failed");
      case PAUSED, ABORTED, FAILED ->
          unlessKeyIsTaken(new Change.Write(() -> tx.jobs().resume(id, context.now())));
    };
  }

  private Change restart(Control control) {
    if (job.owner() != null) {
      return stillRunning();
    }
    Workflow workflow;
    try {
      workflow = new Rulebook(context, context.definitions()).workflow(job.workflow());
    } catch (BadInputException e) {
      return new Change.Refusal(Texts.cause(e));
    }
    return unlessKeyIsTaken(new Restarts(context, tx, job, workflow).of(control));
  }

  private Change unlessKeyIsTaken(Change change) {
    String key = job.key();
    if (key == null || job.state().isUnfinished()) {
      return change;
    }
    return tx.jobs()
        .keyHolder(job.workflow(), key, context.now())
        .filter(holder -> holder != id)
        .<Change>map(
            holder ->
                new Change.Refusal("its key " + Texts.quote(key) + " is now held by job " + holder))
        .orElse(change);
  }

  private Change set(Control.Set set) {
    Instant at = set.now() ? context.now() : set.at();
    if (at != null && job.state() == JobState.RUNNING) {
      return new Change.Refusal("it is running; to hold it: worker pause " + id);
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

  private Change delete(boolean force, Predicate<Long> gone) {
    if (job.owner() != null) {
      return stillRunning();
    }
    List<Long> needing =
        job.awaited()
            ? tx.dependencies().needing(id).stream().filter(gone.negate()).toList()
            : List.of();
    if (!needing.isEmpty() && !force) {
      return new Change.Refusal(
          "it is a dependency of " + Reasons.jobs(needing) + "; --force deletes it all the same");
    }
    return new Change.Write(
        () -> {
          if (job.awaited()) {
            tx.dependencies()
                .orphan(id, "job " + id + ", which it waited for, was deleted", context.now());
          }
          tx.jobs().delete(id);
        });
  }

  private Change stillRunning() {
    return new Change.Refusal(
        job.state().isUnfinished()
            ? "its step is still running; first: worker abort " + id
            : "its step is still running, and is being ended; try again in a moment");
  }
}
