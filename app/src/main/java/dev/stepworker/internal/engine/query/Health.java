package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.reason.Circle;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.reason.Trouble;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.RuleFailures;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.internal.store.machine.TickDeaths;
import dev.stepworker.internal.store.sqlite.SharedDisks;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What {@code check} and {@code status --check} report. */
public final class Health {
  static final Duration LONGEST_WAIT = Duration.ofMinutes(15);

  private final EngineContext context;

  public Health(EngineContext context) {
    this.context = context;
  }

  public List<Problem> check() {
    List<Problem> problems = new ArrayList<>(context.definitions().allProblems());
    problems.addAll(context.tables().refusals(context.definitions().records(), false));
    if (!context.store().isShared() && !context.settings().networkDisk()) {
      SharedDisks.warning(Path.of(context.settings().database()))
          .ifPresent(warning -> problems.add(new Problem("", 0, 0, warning, true)));
    }
    DefinitionResolver definitionResolver = new DefinitionResolver(context, context.definitions());
    definitionResolver.all().stream()
        .filter(rule -> rule.origin().equals(RuleEntry.DATABASE))
        .forEach(rule -> problems.addAll(rule.problems()));
    Admission admission = new Admission(definitionResolver, context.settings().host());
    // Only checking a home's files must not create its database.
    for (JobSearch.Group group :
        context.store().exists()
            ? context.store().read(tx -> tx.jobSearch().unfinished())
            : List.<JobSearch.Group>of()) {
      if (admission.resolve(group.group()) instanceof Admission.BrokenDefinition broken) {
        problems.add(
            new Problem("", 0, 0, jobs(group) + " cannot go on: " + broken.reason(), false));
      }
    }
    return problems;
  }

  /** The lines that {@code status --check} prints; none if all is well. */
  public List<String> troubles(JobFilter filter, Duration within) {
    TerminalWording words = new TerminalWording(context::describe);
    return context.store().read(tx -> find(tx, filter, within, true)).stream()
        .map(trouble -> trouble.text(words))
        .toList();
  }

  /**
   * Whether {@link #troubles} would find none among all jobs. Knowing since when the longest-due
   * job has been due saves a second pass over a backlog.
   */
  boolean isWell(Tx tx, Duration within, Instant longestDue) {
    return longestDue.isAfter(context.now().minus(LONGEST_WAIT))
        && find(tx, JobFilter.all(), within, false).isEmpty();
  }

  /** The schedules that {@code status --check} reports. */
  public List<Trouble.ScheduleHeldUp> heldUpSchedules(Tx tx) {
    return new ScheduleViews(context)
        .troubles(tx, JobFilter.all()).stream().map(Trouble.ScheduleHeldUp.class::cast).toList();
  }

  /** No schedule is held up before this time, unless the schedules change. */
  public Optional<Instant> earliestScheduleTrouble(Tx tx) {
    return tx.schedules().earliestWait().map(since -> since.plus(LONGEST_WAIT));
  }

  private List<Trouble> find(Tx tx, JobFilter filter, Duration within, boolean mayBeOverdue) {
    Instant now = context.now();
    WaitExplainer explainer = new WaitExplainer(context, tx, WaitExplainer.Detail.BRIEF);
    List<Trouble> troubles = new ArrayList<>();
    List<Long> failed = tx.jobSearch().failedSince(filter, now.minus(within));
    if (!failed.isEmpty()) {
      JobRow job = tx.jobs().require(failed.get(0));
      String error = requireNonNullElse(job.position().error(), "");
      String latest = Notices.failure(job.id(), job.workflow(), job.position().step(), error);
      troubles.add(new Trouble.JobsFailed(failed.size(), within, latest));
    }
    // However long ago it failed, what it was to put right is still as the job left it.
    List<Long> owing = tx.jobSearch().withFailedCleanup(filter);
    if (!owing.isEmpty()) {
      JobRow job = tx.jobs().require(owing.get(0));
      troubles.add(new Trouble.CleanupUnfinished(job.id(), job.workflow(), owing.size() - 1));
    }
    new Circles(context, tx, explainer.definitionResolver())
        .all().stream()
            .filter(circle -> concerns(tx, filter, circle))
            .forEach(circle -> troubles.add(new Trouble.JobsInCircle(circle)));
    List<JobSearch.Group> overdueGroups =
        mayBeOverdue ? tx.jobSearch().dueSince(filter, now.minus(LONGEST_WAIT)) : List.of();
    for (JobSearch.Group group : overdueGroups) {
      Duration overdue = Duration.between(group.dueSince(), now);
      troubles.add(
          new Trouble.JobsOverdue(
              jobs(group), overdue, explainer.ofDue(tx.jobs().require(group.firstId()))));
    }
    troubles.addAll(stalledBackfills(tx, filter, explainer, now));
    if (filter.isEmpty()) {
      troubles.addAll(ofEvents(tx, now, within));
    }
    for (JobRow job : tx.jobSearch().running(filter)) {
      if (requireNonNull(job.lastTurnAt()).plus(LONGEST_WAIT).isBefore(now)
          && explainer.hasLostWorker(job)) {
        troubles.add(
            new Trouble.WorkerLost(job.id(), job.workflow(), explainer.ofDue(job.group())));
      }
    }
    troubles.addAll(new ScheduleViews(context).troubles(tx, filter));
    return troubles;
  }

  /**
   * A job that a backfill holds is not due. So the next in line is reported here, if no job is
   * ahead of it and no tick will release it.
   */
  private static List<Trouble> stalledBackfills(
      Tx tx, JobFilter filter, WaitExplainer explainer, Instant now) {
    List<Trouble> troubles = new ArrayList<>();
    for (String workflow : tx.backfills().workflowsWithHeldJobs()) {
      JobRow job = tx.backfills().next(workflow, now).flatMap(tx.jobs()::find).orElse(null);
      if (job != null
          && job.dueAt().plus(LONGEST_WAIT).isBefore(now)
          && selects(tx, filter, job.id())
          && hasLongBeenIdle(tx, workflow, now)) {
        Hold hold = explainer.ofDue(job.group());
        if (hold instanceof NeedsPerson.BrokenDefinition || hold instanceof NeedsTurn.NoTicks) {
          troubles.add(
              new Trouble.JobsOverdue(
                  "backfilled job " + job.id() + " (" + workflow + ")",
                  Duration.between(job.dueAt(), now),
                  hold));
        }
      }
    }
    return troubles;
  }

  private static boolean hasLongBeenIdle(Tx tx, String workflow, Instant now) {
    JobFilter lately = JobFilter.all().workflow(workflow).since(now.minus(LONGEST_WAIT));
    return Scheduler.overlapped(tx, workflow, now).isEmpty()
        && tx.jobSearch().newest(lately, 1).isEmpty();
  }

  /** Whether the filter selects one of the circle's jobs. */
  private static boolean concerns(Tx tx, JobFilter filter, Circle circle) {
    return circle.links().stream()
        .flatMap(link -> Stream.of(link.holder(), link.descendant()))
        .anyMatch(id -> selects(tx, filter, id));
  }

  private static boolean selects(Tx tx, JobFilter filter, long id) {
    JobFilter thatJob =
        filter
            .idAbove(Math.max(filter.idAbove(), id - 1))
            .idBelow(Math.min(filter.idBelow(), id + 1));
    return !tx.jobSearch().ids(thatJob).isEmpty();
  }

  private List<Trouble> ofEvents(Tx tx, Instant now, Duration within) {
    List<Trouble> troubles = new ArrayList<>();
    DefinitionResolver definitionResolver = new DefinitionResolver(context, context.definitions());
    for (RuleFailures.Summary failure : tx.ruleFailures().since(now.minus(within))) {
      Trouble.RuleState state = stateOf(failure.rule(), definitionResolver);
      troubles.add(
          new Trouble.RuleFailed(
              failure.rule(), failure.count(), failure.error(), failure.lastEventId(), state));
    }
    for (TickDeaths.Count count : tx.deaths().setAside()) {
      if (!DeathGuard.deservesAnotherTry(
          count.last(), context.registry().id(), context.definitions().fingerprint(), now)) {
        troubles.add(new Trouble.SetAside(requireNonNull(count.notice())));
      }
    }
    tx.events()
        .oldestUnmatched()
        .filter(oldest -> oldest.plus(LONGEST_WAIT).isBefore(now))
        .map(Trouble.EventsUnmatched::new)
        .ifPresent(troubles::add);
    return troubles;
  }

  private static Trouble.RuleState stateOf(String rule, DefinitionResolver definitionResolver) {
    return definitionResolver
        .find(rule)
        .map(definitionResolver::isEnabled)
        .map(enabled -> enabled ? Trouble.RuleState.ON : Trouble.RuleState.OFF)
        .orElse(Trouble.RuleState.REMOVED);
  }

  private static String jobs(JobSearch.Group group) {
    return "job "
        + group.firstId()
        + (group.count() > 1 ? " and " + (group.count() - 1) + " more" : "")
        + " ("
        + group.group().workflow()
        + ")";
  }
}
