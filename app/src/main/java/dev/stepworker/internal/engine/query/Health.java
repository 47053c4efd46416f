package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.RuleFailures;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.internal.store.machine.TickDeaths;
import dev.stepworker.internal.store.sqlite.SharedDisks;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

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
    // Checking a home's files must not make its database.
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

  public List<String> troubles(JobFilter filter, Duration within) {
    Instant now = context.now();
    return context
        .store()
        .read(
            tx -> {
              WaitExplainer explainer = new WaitExplainer(context, tx);
              List<String> troubles = new ArrayList<>();
              List<Long> failed = tx.jobSearch().failedSince(filter, now.minus(within));
              if (!failed.isEmpty()) {
                JobRow job = tx.jobs().require(failed.get(0));
                troubles.add(
                    Texts.count(failed.size(), "job")
                        + " failed in the last "
                        + Durations.format(within)
                        + "; the latest: "
                        + Notices.failure(
                            job.id(),
                            job.workflow(),
                            job.position().step(),
                            requireNonNullElse(job.position().error(), "")));
              }
              for (JobSearch.Group group :
                  tx.jobSearch().dueSince(filter, now.minus(LONGEST_WAIT))) {
                troubles.add(
                    jobs(group)
                        + " due for "
                        + Durations.roughly(Duration.between(group.dueSince(), now))
                        + ": "
                        + explainer.due(group.group()));
              }
              if (filter.isEmpty()) {
                troubles.addAll(ofEvents(tx, now, within));
              }
              for (JobRow job : tx.jobSearch().running(filter)) {
                if (requireNonNull(job.lastTurnAt()).plus(LONGEST_WAIT).isBefore(now)
                    && explainer.isForsaken(job)) {
                  troubles.add(
                      "job "
                          + job.id()
                          + " ("
                          + job.workflow()
                          + ") has lost its worker, and "
                          + explainer.due(job.group()));
                }
              }
              troubles.addAll(new ScheduleViews(context).troubles(tx, filter));
              return troubles;
            });
  }

  private List<String> ofEvents(Tx tx, Instant now, Duration within) {
    List<String> troubles = new ArrayList<>();
    DefinitionResolver definitionResolver = new DefinitionResolver(context, context.definitions());
    for (RuleFailures.Summary misfire : tx.ruleFailures().since(now.minus(within))) {
      troubles.add(
          "rule "
              + misfire.rule()
              + " did not fire for "
              + Texts.count(misfire.count(), "event")
              + ": "
              + misfire.error()
              + replayAdvice(definitionResolver, misfire));
    }
    for (TickDeaths.Count count : tx.deaths().setAside()) {
      if (!DeathGuard.deservesAnotherTry(
          count.last(), context.registry().id(), context.definitions().fingerprint(), now)) {
        troubles.add(requireNonNull(count.notice()));
      }
    }
    tx.events()
        .oldestUnmatched()
        .filter(oldest -> oldest.plus(LONGEST_WAIT).isBefore(now))
        .ifPresent(
            oldest ->
                troubles.add(
                    "events have waited to be matched since "
                        + context.describe(oldest)
                        + ": no tick of a home that has their rules gets to them"));
    return troubles;
  }

  private static String replayAdvice(
      DefinitionResolver definitionResolver, RuleFailures.Summary misfire) {
    String replay = "worker events replay " + misfire.lastEventId() + " --rule " + misfire.rule();
    return definitionResolver
        .find(misfire.rule())
        .map(
            rule ->
                (definitionResolver.isEnabled(rule)
                        ? ""
                        : "; it is off, so first: worker rules enable " + rule.name())
                    + "; after the fix: "
                    + replay)
        .orElse("; the rule has been removed since");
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
