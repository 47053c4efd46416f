package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Listings;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What {@code check} and {@code status --check} report. */
public final class Health {
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);

  private final Context context;

  Health(Context context) {
    this.context = context;
  }

  public List<Problem> check() {
    List<Problem> problems = new ArrayList<>(context.definitions().problems());
    Gate gate = new Gate(context.definitions());
    // Checking a home's files must not make its database.
    for (Listings.Group group :
        context.store().exists()
            ? context.store().read(tx -> tx.listings().unfinished())
            : List.<Listings.Group>of()) {
      if (gate.ask(group.lane()) instanceof Gate.Stranded stranded) {
        problems.add(
            new Problem("", 0, 0, jobs(group) + " cannot go on: " + stranded.reason(), false));
      }
    }
    return problems;
  }

  public List<String> troubles(JobFilter filter, Duration within) {
    record Look(
        long failed,
        Optional<JobRow> lastFailed,
        List<Listings.Group> late,
        List<JobRow> running,
        Reasons reasons) {}
    Instant now = context.now();
    Look look =
        context
            .store()
            .read(
                tx -> {
                  List<Long> failed = tx.listings().failedSince(filter, now.minus(within));
                  boolean wantsRunning =
                      filter.states().isEmpty() || filter.states().contains(JobState.RUNNING);
                  return new Look(
                      failed.size(),
                      failed.stream().findFirst().flatMap(tx.jobs()::find),
                      tx.listings().dueSince(filter, now.minus(LONGEST_WAIT)),
                      wantsRunning ? tx.listings().running(filter) : List.of(),
                      new Reasons(context, tx));
                });
    List<String> troubles = new ArrayList<>();
    look.lastFailed()
        .ifPresent(
            job ->
                troubles.add(
                    Texts.count(look.failed(), "job")
                        + " failed in the last "
                        + Durations.format(within)
                        + "; the latest: "
                        + Notices.failure(
                            job.id(),
                            job.workflow(),
                            job.position().step(),
                            requireNonNullElse(job.position().error(), ""))));
    for (Listings.Group group : look.late()) {
      troubles.add(
          jobs(group)
              + " due for "
              + Durations.roughly(Duration.between(group.dueSince(), now))
              + ": "
              + look.reasons().due(group.lane()));
    }
    for (JobRow job : look.running()) {
      if (requireNonNull(job.lastTurnAt()).plus(LONGEST_WAIT).isBefore(now)
          && look.reasons().isForsaken(job)) {
        troubles.add(
            "job "
                + job.id()
                + " ("
                + job.workflow()
                + ") has lost its worker, and "
                + look.reasons().due(job.lane()));
      }
    }
    return troubles;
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
