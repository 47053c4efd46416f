package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.steps.ProcessGroup;
import dev.stepworker.internal.store.Claims;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What people do to jobs: abort, pause, resume, restart. */
public final class Controls {
  private static final Duration ABORT_WAIT = Duration.ofSeconds(15);

  /** An owner that has not ended its script by now is frozen, and the abort does it instead. */
  private static final Duration OWNER_WAIT = Duration.ofSeconds(7);

  /** Jobs for each transaction, so that ticks get the write lock in between. */
  private static final int BATCH = 500;

  private final Context context;

  Controls(Context context) {
    this.context = context;
  }

  public ControlResult apply(JobFilter filter, Control control) {
    if (filter.isEmpty()) {
      throw new BadInputException("say which jobs: give their ids, or a workflow or state");
    }
    List<Long> ids = select(filter);
    // A dead worker's claims would be in the way, and its scripts may still run.
    Recovery recovery = new Recovery(context, new TickListener() {});
    if (!(control instanceof Control.Abort)) {
      recovery.of(Set.copyOf(ids));
    }
    List<Long> changed = new ArrayList<>();
    Map<Long, String> refused = new LinkedHashMap<>();
    for (int from = 0; from < ids.size(); from += BATCH) {
      List<Long> batch = ids.subList(from, Math.min(ids.size(), from + BATCH));
      context
          .store()
          .change(
              tx -> {
                for (long id : batch) {
                  Optional<JobRow> job = tx.jobs().find(id);
                  String refusal = job.isEmpty() ? "it was deleted" : apply(tx, job.get(), control);
                  if (refusal == null) {
                    changed.add(id);
                  } else {
                    refused.put(id, refusal);
                  }
                }
              });
    }
    return new ControlResult(
        changed,
        refused,
        control instanceof Control.Abort ? awaitStop(Set.copyOf(changed), recovery) : List.of());
  }

  private List<Long> select(JobFilter filter) {
    return context
        .store()
        .read(
            tx -> {
              filter.ids().forEach(id -> Views.find(tx, id));
              return tx.listings().ids(filter);
            });
  }

  /** Gives why the control does not apply, or null when it is done. */
  private @Nullable String apply(Tx tx, JobRow job, Control control) {
    if (control instanceof Control.Abort abort) {
      return abort(tx, job, abort.reason());
    }
    if (control instanceof Control.Pause) {
      return pause(tx, job);
    }
    if (control instanceof Control.Resume) {
      return resume(tx, job);
    }
    if (control instanceof Control.Restart
        || control instanceof Control.RestartAt
        || control instanceof Control.RestartFailedItems) {
      return restart(tx, job, control);
    }
    throw new BadInputException(
        "unknown control " + control + ": use one of the records in Control");
  }

  private @Nullable String abort(Tx tx, JobRow job, String reason) {
    if (!job.state().isUnfinished()) {
      return "it is already " + job.state();
    }
    tx.jobs()
        .abort(
            job.id(),
            reason.isBlank() ? "aborted by hand" : context.storable(reason),
            context.now());
    return null;
  }

  private static @Nullable String pause(Tx tx, JobRow job) {
    if (!job.state().isUnfinished()) {
      return "it is already " + job.state();
    }
    tx.jobs().pause(job.id());
    tx.jobs().requestPause(job.id(), true);
    return null;
  }

  private @Nullable String resume(Tx tx, JobRow job) {
    if (job.pausing()) {
      tx.jobs().requestPause(job.id(), false);
      return null;
    }
    return switch (job.state()) {
      case DONE -> "it is done; to run it again: worker restart " + job.id();
      case PENDING, RUNNING -> "it is " + job.state() + ", not paused, aborted or failed";
      case PAUSED, ABORTED, FAILED -> {
        tx.jobs().resume(job.id(), context.now());
        yield null;
      }
    };
  }

  private @Nullable String restart(Tx tx, JobRow job, Control control) {
    if (job.owner() != null) {
      return "its step is still running; first: worker abort " + job.id();
    }
    Workflow workflow;
    try {
      workflow = context.definitions().workflow(job.workflow());
    } catch (BadInputException e) {
      return Texts.cause(e);
    }
    return new Restarts(context, tx, job, workflow).apply(control);
  }

  private List<Long> awaitStop(Set<Long> aborted, Recovery recovery) {
    long start = System.nanoTime();
    while (true) {
      recovery.of(aborted);
      List<Claims.Held> running =
          context.store().read(tx -> tx.claims().all()).stream()
              .filter(held -> held.state() == JobState.ABORTED && aborted.contains(held.jobId()))
              .toList();
      long waited = System.nanoTime() - start;
      if (running.isEmpty()
          || waited > ABORT_WAIT.toNanos()
          || Thread.currentThread().isInterrupted()) {
        return running.stream().map(Claims.Held::jobId).toList();
      }
      if (waited > OWNER_WAIT.toNanos()) {
        running.parallelStream()
            .forEach(
                held ->
                    ProcessGroup.endRecorded(
                        context
                            .machine()
                            .folderOf(held.owner())
                            .resolve(Long.toString(held.jobId()))));
      }
      LockSupport.parkNanos(50_000_000);
    }
  }
}
