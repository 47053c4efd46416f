package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.store.Deaths;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Listings;
import dev.stepworker.internal.store.Misfires;
import dev.stepworker.internal.store.SharedDisks;
import dev.stepworker.internal.store.Tx;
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

  private final Context context;

  Health(Context context) {
    this.context = context;
  }

  public List<Problem> check() {
    List<Problem> problems = new ArrayList<>(context.definitions().allProblems());
    problems.addAll(context.tables().refusals(context.definitions().records(), false));
    if (!context.store().isShared() && !context.settings().networkDisk()) {
      SharedDisks.warning(Path.of(context.settings().database()))
          .ifPresent(warning -> problems.add(new Problem("", 0, 0, warning, true)));
    }
    Rulebook rulebook = new Rulebook(context, context.definitions());
    rulebook.all().stream()
        .filter(rule -> rule.origin().equals(RuleEntry.DATABASE))
        .forEach(rule -> problems.addAll(rule.problems()));
    Gate gate = new Gate(rulebook, context.settings().host());
    // Checking a home's files must not make its database.
    for (Listings.Group group :
        context.store().exists()
            ? context.store().read(tx -> tx.listings().unfinished())
            : List.<Listings.Group>of()) {
      if (gate.way(group.lane()) instanceof Gate.Stranded stranded) {
        problems.add(
            new Problem("", 0, 0, jobs(group) + " cannot go on: " + stranded.reason(), false));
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
              Reasons reasons = new Reasons(context, tx);
              List<String> troubles = new ArrayList<>();
              List<Long> failed = tx.listings().failedSince(filter, now.minus(within));
              if (!failed.isEmpty()) {
                JobRow job = Views.find(tx, failed.get(0));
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
              for (Listings.Group group : tx.listings().dueSince(filter, now.minus(LONGEST_WAIT))) {
                troubles.add(
                    jobs(group)
                        + " due for "
                        + Durations.roughly(Duration.between(group.dueSince(), now))
                        + ": "
                        + reasons.due(group.lane()));
              }
              if (filter.isEmpty()) {
                troubles.addAll(ofEvents(tx, now, within));
              }
              for (JobRow job : tx.listings().running(filter)) {
                if (requireNonNull(job.lastTurnAt()).plus(LONGEST_WAIT).isBefore(now)
                    && reasons.isForsaken(job)) {
                  troubles.add(
                      "job "
                          + job.id()
                          + " ("
                          + job.workflow()
                          + ") has lost its worker, and "
                          + reasons.due(job.lane()));
                }
              }
              troubles.addAll(new ScheduleViews(context).troubles(tx, filter));
              return troubles;
            });
  }

  private List<String> ofEvents(Tx tx, Instant now, Duration within) {
    List<String> troubles = new ArrayList<>();
    Rulebook rulebook = new Rulebook(context, context.definitions());
    for (Misfires.Summary misfire : tx.misfires().since(now.minus(within))) {
      troubles.add(
          "rule "
              + misfire.rule()
              + " did not fire for "
              + Texts.count(misfire.count(), "event")
              + ": "
              + misfire.error()
              + replayAdvice(rulebook, misfire));
    }
    for (Deaths.Count count : tx.deaths().setAside()) {
      if (!DeathGuard.deservesAnotherTry(
          count.last(), context.machine().id(), context.definitions().fingerprint(), now)) {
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

  private static String replayAdvice(Rulebook rulebook, Misfires.Summary misfire) {
    String replay = "worker events replay " + misfire.lastEventId() + " --rule " + misfire.rule();
    return rulebook
        .find(misfire.rule())
        .map(
            rule ->
                (rulebook.isEnabled(rule)
                        ? ""
                        : "; it is off, so first: worker rules enable " + rule.name())
                    + "; after the fix: "
                    + replay)
        .orElse("; the rule has been removed since");
  }

  private static String jobs(Listings.Group group) {
    return "job "
        + group.firstId()
        + (group.count() > 1 ? " and " + (group.count() - 1) + " more" : "")
        + " ("
        + group.lane().workflow()
        + ")";
  }
}
