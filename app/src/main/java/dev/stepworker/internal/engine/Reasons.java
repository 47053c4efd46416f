package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.Claims;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Lane;
import dev.stepworker.internal.store.Machines;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says why jobs are not running, from one look at the machines and their claims. */
final class Reasons {
  /** Cron is expected every minute; a little more than that is no cause for alarm. */
  private static final Duration TICKS_STOPPED_AFTER = Duration.ofMinutes(3);

  private final Context context;
  private final Gate gate;
  private final List<Machines.Row> machines;
  private final List<Claims.Held> claims;

  Reasons(Context context, Tx tx) {
    this.context = context;
    gate = new Gate(context.definitions());
    machines = tx.machines().all();
    claims = tx.claims().all();
  }

  static String unreadable(BadInputException error) {
    return "its stored data is unreadable ("
        + error.getMessage()
        + "): repair its row in the table jobs, or restart it";
  }

  @Nullable Instant lastTick() {
    return machines.stream()
        .map(Machines.Row::lastTick)
        .max(Comparator.naturalOrder())
        .orElse(null);
  }

  @Nullable String of(JobRow job) {
    return switch (job.state()) {
      case DONE, FAILED, ABORTED -> job.reason();
      case PAUSED -> "paused until: worker resume " + job.id();
      case RUNNING -> running(job);
      case PENDING -> pending(job);
    };
  }

  /** Whether the job is claimed by a worker that no longer lives. */
  boolean isForsaken(JobRow job) {
    return job.owner() != null && !context.machine().isAlive(job.owner());
  }

  private @Nullable String running(JobRow job) {
    if (isForsaken(job)) {
      return "its worker is gone; the next tick takes the job back";
    }
    return job.pausing() ? "pauses at its next checkpoint" : null;
  }

  private String pending(JobRow job) {
    if (gate.ask(job.lane()) instanceof Gate.Stranded stranded) {
      return stranded.reason();
    }
    if (job.owner() != null) {
      return "its last call has not stopped yet";
    }
    String stored = job.reason();
    if (job.waitsFor() != null
        && job.waitsFor() != Wait.TICK
        && job.dueAt().isAfter(context.now())) {
      String until = context.describe(job.dueAt());
      return job.waitsFor() == Wait.RETRY
          ? stored + "; retry at " + until
          : requireNonNullElse(stored, "waits") + " until " + until;
    }
    if (job.crashes() > 0) {
      return "its worker died during this step; " + due();
    }
    return stored == null || job.waitsFor() != Wait.TICK ? due() : stored + "; " + due();
  }

  /** Why the due jobs of a lane have no turn right now. */
  String due(Lane lane) {
    return gate.ask(lane) instanceof Gate.Stranded stranded ? stranded.reason() : due();
  }

  private String due() {
    Instant lastTick = lastTick();
    if (lastTick == null) {
      return "no tick has run yet: have cron start 'worker run-next' every minute";
    }
    if (lastTick.plus(TICKS_STOPPED_AFTER).isBefore(context.now())) {
      return "ticks have stopped: the last was at "
          + context.describe(lastTick)
          + "; check the crontab";
    }
    int places =
        machines.stream()
            .filter(machine -> machine.lastTick().plus(TICKS_STOPPED_AFTER).isAfter(context.now()))
            .mapToInt(Machines.Row::places)
            .sum();
    if (claims.size() >= places) {
      return "all places are full (parallel: "
          + places
          + "), held by job "
          + claims.stream()
              .limit(8)
              .map(held -> Long.toString(held.jobId()))
              .collect(Collectors.joining(", "));
    }
    return "waits for the next tick";
  }
}
