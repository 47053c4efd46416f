package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rate;
import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.control.ControlPlanner;
import dev.stepworker.internal.engine.control.PlannedChange;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.core.OwnerStatus;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says what holds jobs, from the same gate that the claim asks. Use it within its transaction. */
final class WaitExplainer {

  private static final int MOST_NAMED = 8;

  private final EngineContext context;
  private final Tx tx;
  private final DefinitionResolver definitionResolver;
  private final Admission admission;
  private final MachineLoad load;

  WaitExplainer(EngineContext context, Tx tx) {
    this.context = context;
    this.tx = tx;
    definitionResolver = new DefinitionResolver(context, context.definitions());
    admission = new Admission(definitionResolver, context.settings().host());
    load = new MachineLoad(context, tx);
  }

  MachineLoad load() {
    return load;
  }

  DefinitionResolver definitionResolver() {
    return definitionResolver;
  }

  /** The job's own causes, and then those of the jobs that it waits for, down to the roots. */
  List<Cause> chain(JobRow job) {
    Set<Long> ids = new LinkedHashSet<>(List.of(job.id()));
    Deque<Long> open = new ArrayDeque<>(ids);
    while (!open.isEmpty() && ids.size() <= MOST_NAMED) {
      tx.dependencies().unmet(open.removeFirst()).stream()
          .limit(MOST_NAMED)
          .filter(ids::add)
          .forEach(open::add);
    }
    ids.addAll(tx.dependencies().roots(job.id(), MOST_NAMED));
    Set<String> shared = new HashSet<>();
    return ids.stream()
        .flatMap(id -> of(tx.jobs().require(id), true).stream())
        .filter(cause -> !cause.kind().equals("ticks") || shared.add(cause.kind()))
        .toList();
  }

  /** All that holds the job, the weightiest first; nothing if it is done, or runs. */
  List<Cause> of(JobRow job) {
    return of(job, false);
  }

  /** Only {@code inFull} are the commands checked, which would cost a list of jobs too much. */
  private List<Cause> of(JobRow job, boolean inFull) {
    long id = job.id();
    List<Cause> causes = new ArrayList<>();
    switch (job.state()) {
      case DONE -> {
        return causes;
      }
      case RUNNING -> {
        return running(job);
      }
      case FAILED, ABORTED -> {
        return List.of(ended(job, inFull));
      }
      case PAUSED ->
          causes.add(
              new Cause(
                  id,
                  "paused",
                  (job.startState() == StartState.NEW && job.reason() != null
                          ? job.reason() + "; "
                          : "")
                      + "paused until: worker resume "
                      + id,
                  null,
                  "worker resume " + id));
      case PENDING -> {}
    }
    try {
      Json.parseObject(job.data());
    } catch (BadInputException e) {
      causes.add(
          new Cause(
              id,
              "unreadable",
              Notices.unreadable(e),
              null,
              command(job, "restart", new Control.Restart())));
    }
    List<Cause> ofLane = ofLane(id, job.group(), inFull);
    ofLane.stream().filter(cause -> cause.kind().equals("definition")).forEach(causes::add);
    for (long afterId :
        job.blockers() > 0
            ? tx.dependencies().unmet(id).stream().limit(MOST_NAMED).toList()
            : List.<Long>of()) {
      causes.add(dependency(id, tx.jobs().require(afterId)));
    }
    if (job.owner() != null) {
      causes.add(new Cause(id, "stopping", "its last call has not stopped yet", null, null));
    }
    time(job, inFull).ifPresent(causes::add);
    ofLane.stream().filter(cause -> !cause.kind().equals("definition")).forEach(causes::add);
    Cause turn = load.turn(id);
    if (causes.isEmpty()) {
      String before =
          job.crashes() > 0
              ? "its worker died during this step"
              : job.waitsFor() == WaitReason.TIME ? null : reason(job, inFull);
      causes.add(
          before == null
              ? turn
              : new Cause(
                  id, turn.kind(), before + "; " + turn.text(), turn.clearsAt(), turn.command()));
    } else if (turn.kind().equals("ticks")) {
      causes.add(turn);
    }
    return causes;
  }

  /** Why the due jobs of a lane have no turn right now. */
  String due(ReadyGroup group) {
    return ofLane(0, group, false).stream().findFirst().orElseGet(() -> load.turn(0)).text();
  }

  /** Whether the job is claimed by a worker that no longer lives. */
  boolean isForsaken(JobRow job) {
    return job.owner() != null && OwnerStatus.of(job.owner(), context, tx) != OwnerStatus.ALIVE;
  }

  private Cause ended(JobRow job, boolean inFull) {
    Optional<String> refusal = inFull ? refusal(job, new Control.Resume()) : Optional.empty();
    return new Cause(
        job.id(),
        job.state().toString(),
        requireNonNullElse(job.reason(), "")
            + refusal.map(why -> "; it cannot be resumed, as " + why).orElse(""),
        null,
        refusal.isEmpty() ? "worker resume " + job.id() : null);
  }

  private List<Cause> running(JobRow job) {
    if (isForsaken(job)) {
      return List.of(
          new Cause(
              job.id(),
              "worker-gone",
              "its worker is gone; the next tick takes the job back",
              null,
              "worker run-next"));
    }
    return job.pausing()
        ? List.of(
            new Cause(
                job.id(),
                "pausing",
                "pauses at its next checkpoint",
                null,
                "worker resume " + job.id()))
        : List.of();
  }

  private Cause dependency(long id, JobRow after) {
    boolean needsPerson = after.state() != JobState.PENDING && after.state() != JobState.RUNNING;
    String text =
        "waits for job "
            + after.id()
            + " ("
            + after.workflow()
            + "), which "
            + (after.state() == JobState.FAILED ? "has " : "is ")
            + after.state();
    return new Cause(
        id,
        "dependency",
        text,
        null,
        needsPerson ? command(after, "resume", new Control.Resume()) : null);
  }

  private Optional<Cause> time(JobRow job, boolean inFull) {
    if (job.waitsFor() == null
        || job.waitsFor() == WaitReason.TICK
        || !job.dueAt().isAfter(context.now())) {
      return Optional.empty();
    }
    if (job.waitsFor() == WaitReason.EVENT) {
      return Optional.of(EventCause.of(context, definitionResolver, job, inFull));
    }
    String until = context.describe(job.dueAt());
    String text =
        job.waitsFor() == WaitReason.RETRY
            ? reason(job, inFull) + "; retry at " + until
            : (job.startState() == StartState.NEW || job.reason() == null ? "waits" : job.reason())
                + " until "
                + until;
    return Optional.of(
        new Cause(
            job.id(),
            job.waitsFor().toString(),
            text,
            job.dueAt(),
            "worker set " + job.id() + " --now"));
  }

  /** A list of jobs shows the error of a failed attempt by itself. */
  private static @Nullable String reason(JobRow job, boolean inFull) {
    String error = job.position().error();
    return inFull && job.waitsFor() == WaitReason.RETRY && error != null
        ? job.reason() + ": " + Texts.line(error, 300)
        : job.reason();
  }

  private Cause concurrency(
      long id, String workflow, int limit, List<Long> holders, boolean inFull) {
    String text =
        "the concurrency limit of "
            + workflow
            + " ("
            + limit
            + ") is held by "
            + Notices.jobs(holders);
    JobRow holder = tx.jobs().require(holders.get(0));
    if (holder.state() == JobState.PAUSED) {
      return new Cause(id, "concurrency", text, null, "worker resume " + holder.id());
    }
    if (inFull) {
      int toFinish = holders.size() - limit + 1;
      text +=
          "; it clears when "
              + (holders.size() == 1
                  ? Notices.jobs(holders) + " finishes"
                  : toFinish > 1 ? toFinish + " of them finish" : "one of them finishes");
      String abort = command(holder, "abort", new Control.Abort(""));
      if (abort != null) {
        text += ". You can give up job " + holder.id() + " unfinished with: " + abort;
      }
    }
    return new Cause(id, "concurrency", text, null, null);
  }

  private List<Cause> ofLane(long id, ReadyGroup group, boolean inFull) {
    Admission.Resolution resolution = admission.resolve(group);
    if (resolution instanceof Admission.OtherHost otherHost) {
      // The limits are the same there, so a machine among the hosts has the last word.
      List<String> hosts = otherHost.hosts();
      if (!load.ticksOnAny(hosts)) {
        return List.of(
            new Cause(
                id,
                "hosts",
                "runs only on " + String.join(", ", hosts) + ", and no such machine is ticking",
                null,
                null));
      }
      resolution = new Admission(definitionResolver, hosts.get(0)).resolve(group);
    }
    if (!(resolution instanceof Admission.RunsHere known)) {
      String where = context.store().isShared() ? "on " + context.settings().host() + ", " : "";
      return List.of(
          new Cause(
              id,
              "definition",
              where + ((Admission.BrokenDefinition) resolution).reason(),
              null,
              "worker check"));
    }
    Admission.Capacity capacity = Admission.capacity(tx, group, known, context.now());
    List<Cause> causes = new ArrayList<>();
    if (capacity.room() <= 0 && !capacity.holders().contains(id)) {
      int limit = known.workflow().concurrency().orElseThrow();
      causes.add(concurrency(id, group.workflow(), limit, capacity.holders(), inFull));
    }
    Instant freeAt = capacity.rateFreeAt();
    if (freeAt != null) {
      Rate rate = known.step().rate().orElseThrow();
      causes.add(
          new Cause(
              id,
              "rate",
              "the rate of step "
                  + known.step().name()
                  + " ("
                  + rate.calls()
                  + "/"
                  + Durations.format(rate.period())
                  + ") is used up until "
                  + context.describe(freeAt),
              freeAt,
              null));
    }
    return causes;
  }

  /** Null if the job is in no state for it. */
  private @Nullable String command(JobRow job, String verb, Control control) {
    return refusal(job, control).isPresent() ? null : "worker " + verb + " " + job.id();
  }

  private Optional<String> refusal(JobRow job, Control control) {
    return new ControlPlanner(context, tx, job).of(control, id -> false)
            instanceof PlannedChange.Refusal refusal
        ? Optional.of(refusal.reason())
        : Optional.empty();
  }
}
