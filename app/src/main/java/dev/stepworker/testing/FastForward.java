package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Cause;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Ticks until every job is finished, and moves the clock whenever none can go on without that. */
final class FastForward {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Duration DAY = Duration.ofDays(1);
  private static final int MOST_IDLE_TURNS = 300;

  /** After this long, a rule whose condition throws has had its last attempt. */
  private static final Duration RULE_RETRIES = Duration.ofMinutes(15);

  private static final JobFilter UNFINISHED =
      JobFilter.all().state(JobState.PENDING).state(JobState.RUNNING).state(JobState.PAUSED);

  /** A job's state after its last turn, and for how many turns that has not changed. */
  private record Idle(List<@Nullable Object> state, int turns) {}

  private final TurnDriver driver;
  private final MovableClock clock;
  private final Map<Long, Idle> idle = new HashMap<>();

  /** The jobs that said "not yet", with when to ask them again. */
  private final Map<Long, Instant> resting = new HashMap<>();

  FastForward(TurnDriver driver, MovableClock clock) {
    this.driver = driver;
    this.clock = clock;
  }

  /** Returns early once {@code reached} holds after a tick. */
  void run(BooleanSupplier reached) {
    while (true) {
      resting.values().removeIf(time -> !time.isAfter(clock.instant()));
      List<CrashInjector.TurnEnd> turns = driver.tick(resting.keySet());
      turns.forEach(this::note);
      if (reached.getAsBoolean() || (turns.isEmpty() && !skipAhead())) {
        return;
      }
    }
  }

  private void note(CrashInjector.TurnEnd end) {
    for (JobView job :
        driver.jobs(
            JobFilter.all()
                .state(JobState.PENDING)
                .idAbove(end.job() - 1)
                .idBelow(end.job() + 1))) {
      Progress progress = job.progress();
      List<@Nullable Object> look =
          Arrays.asList(
              job.step(),
              job.data(),
              job.attempts(),
              progress == null ? null : progress.done() + progress.failed());
      Idle before = idle.get(job.id());
      int turns = before != null && before.state().equals(look) ? before.turns() + 1 : 0;
      idle.put(job.id(), new Idle(look, turns));
      if (turns >= MOST_IDLE_TURNS) {
        throw new AssertionError(
            name(job)
                + " does not end: "
                + turns
                + " turns in a row changed neither its data nor its progress; "
                + job.reason()
                + ". Give it what it waits for, or move the clock, before runToEnd");
      }
      if (end.notYet()) {
        // The job is first asked every minute, as under cron, and then more rarely, so that a wait
        // of days takes few turns.
        resting.put(job.id(), clock.instant().plus(turns < 60 ? MINUTE : turns < 200 ? HOUR : DAY));
      }
    }
  }

  /**
   * Moves the clock to the next time at which something is due. Returns false if nothing is left to
   * do.
   */
  private boolean skipAhead() {
    Instant now = clock.instant();
    List<Instant> times = new ArrayList<>();
    List<String> held = new ArrayList<>();
    for (JobView job : driver.jobs(UNFINISHED)) {
      List<Cause> causes =
          driver.worker().why(job.id()).stream()
              .filter(cause -> cause.jobId() == job.id() && !cause.kind().equals("ticks"))
              .toList();
      held.add(
          name(job) + ": " + causes.stream().map(Cause::text).collect(Collectors.joining("; ")));
      if (job.state() == JobState.PENDING) {
        times.add(resting.getOrDefault(job.id(), job.dueAt()));
        causes.stream()
            .filter(cause -> cause.kind().equals("rate"))
            .forEach(cause -> times.add(requireNonNull(cause.clearsAt())));
      }
    }
    if (driver.events().stream().anyMatch(event -> mayBeRetried(event, now))) {
      times.add(now.plus(MINUTE));
    }
    Optional<Instant> next =
        times.stream()
            .filter(time -> time.isAfter(now) && time.isBefore(Times.LATEST))
            .min(Comparator.naturalOrder());
    if (next.isEmpty() && !held.isEmpty()) {
      throw new AssertionError(
          Texts.count(held.size(), "job") + " can never end:\n  " + String.join("\n  ", held));
    }
    next.ifPresent(clock::set);
    return next.isPresent();
  }

  private static boolean mayBeRetried(EventView event, Instant now) {
    Instant matched = event.matchedAt();
    return matched != null
        && now.isBefore(matched.plus(RULE_RETRIES))
        && event.verdicts().stream().anyMatch(verdict -> verdict.verdict().equals("threw"));
  }

  private static String name(JobView job) {
    return "job " + job.id() + " (" + job.workflow() + ") at step '" + job.step() + "'";
  }
}
