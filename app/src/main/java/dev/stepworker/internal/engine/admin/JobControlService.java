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
import dev.stepworker.internal.reason.ControlOutcome;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.TerminalWording;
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
import java.util.Collection;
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

  /**
   * How long an abort waits for the job's worker to end the script. After that the worker is taken
   * to be frozen, and the abort ends the script itself.
   */
  private static final Duration OWNER_WAIT = Duration.ofSeconds(7);

  /** How many jobs one transaction changes. Ticks get the write lock between two batches. */
  private static final int BATCH = 500;

  private final EngineContext context;

  public JobControlService(EngineContext context) {
    this.context = context;
  }

  public ControlResult apply(JobFilter filter, Control control, boolean dryRun) {
    return new TerminalWording(context::describe).result(outcome(filter, control, dryRun));
  }

  /** As {@link #apply}, with the refusals as values. */
  public ControlOutcome outcome(JobFilter filter, Control control, boolean dryRun) {
    if (filter.isEmpty()) {
      throw new BadInputException("say which jobs: give their ids, or a workflow, tag or state");
    }
    if (control instanceof Control.Set set) {
      check(set);
    }
    List<Long> ids = new ArrayList<>(select(filter, control));
    // First take the jobs back from dead workers, which also ends their scripts. Otherwise such
    // a job would count as running, and the control would be refused.
    Recovery recovery = new Recovery(context, new TickListener() {});
    if (!dryRun && !isAbort(control)) {
      recovery.of(Set.copyOf(ids));
    }
    // Delete the newest first, so that a job is gone before the one that it depends on.
    if (control instanceof Control.Delete) {
      Collections.reverse(ids);
    }
    // Made before the transactions, since it may have to load the definitions.
    Optional<JobFinisher> finisher =
        isAbort(control) && !dryRun
            ? Optional.of(new JobFinisher(context, Subscriptions.current(context)))
            : Optional.empty();
    Set<Long> changed = new TreeSet<>();
    Map<Long, Refusal> refused = new TreeMap<>();
    Map<Long, JobRow> parents = new TreeMap<>();
    for (int from = 0; from < ids.size(); from += BATCH) {
      List<Long> batch = ids.subList(from, Math.min(ids.size(), from + BATCH));
      Function<Tx, Boolean> work =
          tx -> {
            for (long id : batch) {
              changed.remove(id);
              refused.remove(id);
              Optional<JobRow> job = tx.jobs().findForChange(id);
              PlannedChange change = decide(tx, job, filter, control, changed);
              if (change instanceof PlannedChange.Refused planned) {
                if (job.isPresent() && wasReachedThroughAncestor(job.get(), control, changed)) {
                  changed.add(id);
                } else {
                  refused.put(id, planned.refusal());
                }
                continue;
              }
              job.filter(JobRow::hasChildren).ifPresent(parent -> parents.put(id, parent));
              if (!dryRun) {
                carryOut(tx, job.orElseThrow(), change, finisher);
              }
              changed.add(id);
            }
            return true;
          };
      if (dryRun) {
        context.store().read(work);
      } else {
        write(work);
      }
    }
    // A job whose worker died too often fails when it is taken back. No tick saw that happen, so
    // the refusal reports it.
    refused.replaceAll(
        (id, refusal) ->
            recovery.failureOf(id).<Refusal>map(Refusal.FailedInRecovery::new).orElse(refusal));
    return new ControlOutcome(
        List.copyOf(changed),
        refused,
        isAbort(control) && !dryRun
            ? awaitStop(withClaimedDescendants(changed, parents.values()), recovery)
            : List.of());
  }

  private static void carryOut(
      Tx tx, JobRow job, PlannedChange change, Optional<JobFinisher> finisher) {
    tx.lockWaiters().reconsider(job);
    if (change instanceof PlannedChange.End end) {
      end.request().accept(finisher.orElseThrow());
    } else {
      ((PlannedChange.Write) change).write().run();
    }
  }

  /** A command that names a whole family is not refused for what it has just done itself. */
  private static boolean wasReachedThroughAncestor(JobRow job, Control control, Set<Long> changed) {
    boolean cleansUp = job.position().isCleaningUp();
    boolean asAsked =
        isAbort(control)
            ? job.state() == JobState.ABORTED || cleansUp
            : isResume(control)
                ? job.state() == JobState.PENDING || job.state() == JobState.RUNNING
                : control instanceof Control.Pause && job.state() == JobState.PAUSED;
    return asAsked && job.ancestors().stream().anyMatch(changed::contains);
  }

  private Set<Long> withClaimedDescendants(Set<Long> jobs, Collection<JobRow> parents) {
    Set<Long> all = new TreeSet<>(jobs);
    parents.forEach(
        parent -> all.addAll(context.store().read(tx -> tx.children().claimedDescendants(parent))));
    return all;
  }

  private static boolean isAbort(Control control) {
    return control instanceof Control.Abort
        || control instanceof Control.AbortAndUndo
        || control instanceof Control.AbortWithoutCleanup;
  }

  private static boolean isResume(Control control) {
    return control instanceof Control.Resume || control instanceof Control.ResumeInPlace;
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
        isAbort(control)
            || control instanceof Control.Pause
            || control instanceof Control.Set
            || control instanceof Control.Approve
            || control instanceof Control.Reject;
    JobFilter narrowed = filter;
    for (JobState state :
        filter.ids().isEmpty() && filter.states().isEmpty() ? JobState.values() : new JobState[0]) {
      boolean isHeld =
          state == JobState.PAUSED || state == JobState.ABORTED || state == JobState.FAILED;
      if (isResume(control) ? isHeld : forUnfinished && state.isUnfinished()) {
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
              if (isResume(control) && filter.states().isEmpty()) {
                // A running job that was asked to pause is resumed too, or it would pause later.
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
      Tx tx, Optional<JobRow> job, JobFilter filter, Control control, Set<Long> changed) {
    if (job.isEmpty()) {
      return new PlannedChange.Refused(new Refusal.Deleted());
    }
    if (!filter.states().isEmpty() && !filter.states().contains(job.get().state())) {
      return new PlannedChange.Refused(new Refusal.StateChanged(job.get().state()));
    }
    try {
      return new ControlPlanner(context, tx, job.get()).of(control, changed::contains);
    } catch (BadInputException e) {
      // The control does not fit this job, as when it names a step that the job lacks. For a
      // single job that is an error. Among several, only this job is refused.
      if (filter.ids().size() == 1) {
        throw e;
      }
      return new PlannedChange.Refused(new Refusal.UnfitDefinition(Texts.cause(e)));
    }
  }

  private List<Long> awaitStop(Set<Long> aborted, Recovery recovery) {
    long start = System.nanoTime();
    while (true) {
      recovery.of(aborted);
      List<Claims.Held> running =
          context.store().read(tx -> tx.claims().all()).stream()
              .filter(held -> held.state() != JobState.RUNNING && aborted.contains(held.jobId()))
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

  private void write(Function<Tx, Boolean> work) {
    context
        .store()
        .write(
            tx -> {
              tx.announceWork();
              return work.apply(tx);
            });
  }
}
