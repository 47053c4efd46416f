package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.OwnerStatus;
import dev.stepworker.internal.engine.position.AwaitedChildren;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.reason.CleanupRefusal;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.LastTurn;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds what holds one job. Use it only within its transaction. */
final class WaitExplainer {
  /** How much to find out about each hold. */
  enum Detail {
    /** For a list of jobs: leaves out the advice that would cost further work for each. */
    BRIEF,
    FULL
  }

  /** Of the jobs that one job waits for, only so many are named. */
  static final int MOST_NAMED = 8;

  private final EngineContext context;
  private final Tx tx;
  private final Detail detail;
  private final DefinitionResolver definitionResolver;
  private final MachineLoad load;
  private final AdmissionHolds admission;
  private final EndHolds ends;

  WaitExplainer(EngineContext context, Tx tx, Detail detail) {
    this.context = context;
    this.tx = tx;
    this.detail = detail;
    definitionResolver = new DefinitionResolver(context, context.definitions());
    load = new MachineLoad(context, tx);
    admission = new AdmissionHolds(context, tx, definitionResolver, load, detail);
    ends = new EndHolds(context, tx, detail);
  }

  MachineLoad load() {
    return load;
  }

  DefinitionResolver definitionResolver() {
    return definitionResolver;
  }

  /**
   * All that holds the job, the most important first; nothing if it is done, or runs unhindered.
   */
  List<JobHold> of(JobRow job) {
    return switch (job.state()) {
      case DONE -> List.of();
      case RUNNING -> ends.withCleanup(job, on(job, running(job).stream().toList()));
      case FAILED, ABORTED -> on(job, List.of(ends.ofEnded(job)));
      case PAUSED, PENDING -> ends.withCleanup(job, waiting(job));
    };
  }

  Optional<ApprovalView> approvalOf(JobRow job) {
    return OpenApprovals.of(tx, definitionResolver, job, context::now);
  }

  /** Why the due jobs of a group have no turn right now. */
  Hold ofDue(ReadyGroup group) {
    return admission.of(group).stream().findFirst().orElseGet(() -> admission.whenReady(group));
  }

  /** The same for a group's first job, which may also be waiting for a lock. */
  Hold ofDue(JobRow first) {
    return LockHolds.of(context, tx, first).stream()
        .findFirst()
        .or(() -> admission.of(first).stream().findFirst())
        .orElseGet(() -> admission.whenReady(first.group()));
  }

  /** Whether the job is claimed by a worker that no longer lives. */
  boolean hasLostWorker(JobRow job) {
    return job.owner() != null && OwnerStatus.of(job.owner(), context, tx) != OwnerStatus.ALIVE;
  }

  private Optional<Hold> running(JobRow job) {
    if (hasLostWorker(job)) {
      return Optional.of(new NeedsTurn.WorkerGone());
    }
    return job.pausing() ? Optional.of(new Waiting.Pausing(job.id())) : Optional.empty();
  }

  private List<JobHold> waiting(JobRow job) {
    List<Hold> holds = new ArrayList<>();
    if (job.state() == JobState.PAUSED) {
      holds.add(
          new NeedsPerson.Paused(
              job.id(), job.startState() == StartState.NEW ? job.reason() : null));
    }
    unreadableData(job).ifPresent(holds::add);
    List<Hold> ofAdmission = admission.of(job);
    ofAdmission.stream().filter(hold -> hold instanceof NeedsPerson).forEach(holds::add);
    if (job.blockers() > 0) {
      tx.dependencies().unmet(job.id()).stream()
          .limit(MOST_NAMED)
          .forEach(id -> holds.add(dependency(tx.jobs().require(id))));
      BackfillHold.of(tx, job, context.now()).ifPresent(holds::add);
    }
    if (job.owner() != null) {
      holds.add(new Waiting.Stopping());
    }
    approvalOf(job)
        .ifPresent(approval -> holds.add(new NeedsPerson.AwaitsApproval(job.id(), approval)));
    notDue(job).ifPresent(holds::add);
    ofAdmission.stream().filter(hold -> !(hold instanceof NeedsPerson)).forEach(holds::add);
    holds.addAll(LockHolds.of(context, tx, job));
    Hold whenReady = admission.whenReady(job.group());
    if (holds.isEmpty()) {
      return List.of(new JobHold(job.id(), whenReady, lastTurn(job)));
    }
    // Full places may be free by the time the other holds end, so they are left out. Stopped
    // ticks need a person, so they are always named.
    if (whenReady instanceof NeedsTurn.NoTicks) {
      holds.add(whenReady);
    }
    return on(job, holds);
  }

  private Optional<Hold> unreadableData(JobRow job) {
    try {
      Json.parseObject(job.data());
      return Optional.empty();
    } catch (BadInputException e) {
      Optional<Refusal> refusal = ends.refusal(job, new Control.Restart());
      return Optional.of(
          new NeedsPerson.UnreadableData(
              String.valueOf(e.getMessage()),
              refusal.isEmpty() ? Optional.of(new Remedy.Restart(job.id())) : Optional.empty(),
              refusal.filter(CleanupRefusal.class::isInstance)));
    }
  }

  private Hold dependency(JobRow needed) {
    boolean stopped = needed.state() != JobState.PENDING && needed.state() != JobState.RUNNING;
    return new Waiting.Dependency(
        needed.id(),
        needed.workflow(),
        needed.state(),
        stopped ? ends.wayOn(needed) : Optional.empty());
  }

  private Optional<Hold> notDue(JobRow job) {
    if (job.waitsFor() == null || !job.dueAt().isAfter(context.now())) {
      return Optional.empty();
    }
    return switch (job.waitsFor()) {
      case TICK -> Optional.empty();
      case EVENT -> awaited(job);
      case RETRY -> Optional.of(new Waiting.RetryNotDue(job.id(), noted(job), job.dueAt()));
      case TIME ->
          Optional.of(
              new Waiting.NotDue(
                  job.id(), job.startState() == StartState.NEW ? null : job.reason(), job.dueAt()));
    };
  }

  private Optional<Hold> awaited(JobRow job) {
    if (AwaitedChildren.holdUp(job)) {
      Map<JobState, Long> counts = tx.families().notDoneCounts(job.id());
      counts.keySet().removeIf(state -> !state.isUnfinished());
      return Optional.of(new Waiting.Children(counts, job.position().isCleaningUp()));
    }
    return StepCursor.Approval.isAsked(job.position())
        ? Optional.empty()
        : Optional.of(EventHold.of(context, definitionResolver, job, detail));
  }

  private Optional<LastTurn> lastTurn(JobRow job) {
    if (job.crashes() > 0) {
      return Optional.of(new LastTurn.WorkerDied());
    }
    // A sleep or an approval that is over explains nothing.
    return job.waitsFor() == WaitReason.TIME
            || StepCursor.Approval.isAsked(job.position())
            || job.reason() == null
        ? Optional.empty()
        : Optional.of(noted(job));
  }

  private LastTurn noted(JobRow job) {
    boolean withError = detail == Detail.FULL && job.waitsFor() == WaitReason.RETRY;
    return new LastTurn.Noted(
        requireNonNullElse(job.reason(), ""), withError ? job.position().error() : null);
  }

  private static List<JobHold> on(JobRow job, List<Hold> holds) {
    return holds.stream().map(hold -> new JobHold(job.id(), hold)).toList();
  }
}
