package dev.stepworker.internal.engine.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.control.ControlPlanner;
import dev.stepworker.internal.engine.control.PlannedChange;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.steps.ProcessGroup;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** What people do to jobs: one control, applied to each that matches. */
public final class JobControlService {
  private static final Duration ABORT_WAIT = Duration.ofSeconds(15);

  /** An owner that has not ended its script by now is frozen, and the abort does it instead. */
  private static final Duration OWNER_WAIT = Duration.ofSeconds(7);

  /** Jobs for each transaction, so that ticks get the write lock in between. */
  private static final int BATCH = 500;

  private final EngineContext context;

  public JobControlService(EngineContext context) {
    this.context = context;
  }

  public ControlResult apply(JobFilter filter, Control control, boolean dryRun) {
    if (filter.isEmpty()) {
      throw new BadInputException("say which jobs: give their ids, or a workflow, tag or state");
    }
    if (control instanceof Control.Set set) {
      check(set);
    }
    List<Long> ids = new ArrayList<>(select(filter, control));
    // A dead worker's claims would be in the way, and its scripts may still run.
    Recovery recovery = new Recovery(context, new TickListener() {});
    if (!dryRun && !(control instanceof Control.Abort)) {
      recovery.of(Set.copyOf(ids));
    }
    // Dependants go before the jobs that they need.
    if (control instanceof Control.Delete) {
      Collections.reverse(ids);
    }
    // Made before the transactions, since it may have to load the definitions.
    Optional<JobFinisher> finisher =
        control instanceof Control.Abort && !dryRun
            ? Optional.of(new JobFinisher(context, Subscriptions.current(context)))
            : Optional.empty();
    Set<Long> changed = new TreeSet<>();
    Map<Long, String> refused = new TreeMap<>();
    for (int from = 0; from < ids.size(); from += BATCH) {
      List<Long> batch = ids.subList(from, Math.min(ids.size(), from + BATCH));
      Function<Tx, Boolean> work =
          tx -> {
            for (long id : batch) {
              changed.remove(id);
              refused.remove(id);
              PlannedChange change = decide(tx, id, filter, control, changed);
              if (change instanceof PlannedChange.Refusal refusal) {
                refused.put(id, refusal.reason());
                continue;
              }
              if (!dryRun && change instanceof PlannedChange.Abort abort) {
                finisher.orElseThrow().abort(tx, id, abort.reason());
              } else if (!dryRun) {
                ((PlannedChange.Write) change).write().run();
              }
              changed.add(id);
            }
            return true;
          };
      if (dryRun) {
        context.store().read(work);
      } else {
        context.store().write(work);
      }
    }
    // Taking a job back may have failed it, and no tick will report that.
    refused.replaceAll(
        (id, reason) ->
            recovery.failureOf(id).map(cause -> "it has failed: " + cause).orElse(reason));
    return new ControlResult(
        List.copyOf(changed),
        refused,
        control instanceof Control.Abort && !dryRun ? awaitStop(changed, recovery) : List.of());
  }

  private static void check(Control.Set set) {
    if (set.priority() == null && set.at() == null && !set.now()) {
      throw new BadInputException("say what to set: --priority, --at or --now");
    }
    if (set.at() != null && set.now()) {
      throw new BadInputException("give --at or --now, not both");
    }
    if (set.priority() != null) { // This throws if a new job could not have that priority either.
      NewJob.of("").priority(set.priority());
    }
    NewJobValidator.checkTime(set.at());
  }

  /** "Pause this workflow" does not mean its finished jobs, unless ids or states say so. */
  private static JobFilter narrowed(JobFilter filter, Control control) {
    boolean forUnfinished =
        control instanceof Control.Abort
            || control instanceof Control.Pause
            || control instanceof Control.Set;
    JobFilter narrowed = filter;
    for (JobState state :
        filter.ids().isEmpty() && filter.states().isEmpty() ? JobState.values() : new JobState[0]) {
      boolean isHeld =
          state == JobState.PAUSED || state == JobState.ABORTED || state == JobState.FAILED;
      if (control instanceof Control.Resume ? isHeld : forUnfinished && state.isUnfinished()) {
        narrowed = narrowed.state(state);
      }
    }
    return narrowed;
  }

  private Set<Long> select(JobFilter filter, Control control) {
    boolean idsAlone =
        filter.workflows().isEmpty() && filter.tags().isEmpty() && filter.states().isEmpty();
    return context
        .store()
        .read(
            tx -> {
              // An unknown id is an error only if the filter has nothing but ids.
              if (idsAlone) {
                filter.ids().forEach(id -> tx.jobs().require(id));
              }
              Set<Long> ids = new TreeSet<>();
              if (control instanceof Control.Resume && filter.states().isEmpty()) {
                // These are still running, and would pause after the others were resumed.
                tx.claims().all().stream()
                    .filter(Claims.Held::pausing)
                    .forEach(held -> ids.add(held.jobId()));
                ids.retainAll(tx.jobSearch().ids(filter.state(JobState.RUNNING)));
              }
              ids.addAll(tx.jobSearch().ids(narrowed(filter, control)));
              return ids;
            });
  }

  private PlannedChange decide(
      Tx tx, long id, JobFilter filter, Control control, Set<Long> changed) {
    Optional<JobRow> job = tx.jobs().findForChange(id);
    if (job.isEmpty()) {
      return new PlannedChange.Refusal("it was deleted");
    }
    if (!filter.states().isEmpty() && !filter.states().contains(job.get().state())) {
      return new PlannedChange.Refusal("it is " + job.get().state() + " by now");
    }
    try {
      return new ControlPlanner(context, tx, job.get()).of(control, changed::contains);
    } catch (BadInputException e) {
      // Such as a step that only some of the jobs have.
      if (filter.ids().size() == 1) {
        throw e;
      }
      return new PlannedChange.Refusal(Texts.cause(e));
    }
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
        Recovery.endScripts(
            running.stream()
                .flatMap(
                    held -> context.registry().callFolders(held.owner(), held.jobId()).stream())
                .toList(),
            ProcessGroup.TERM_GRACE);
      }
      LockSupport.parkNanos(50_000_000);
    }
  }
}
