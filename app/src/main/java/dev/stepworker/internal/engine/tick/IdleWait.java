package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.claim.Claimer;
import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.turn.TickServices;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.JobScope;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether a tick that has nothing to run waits for more, and for how long. */
final class IdleWait {
  /** A staying tick is woken by most changes. This is for the rest, such as a rule's retry. */
  private static final Duration LONGEST = Duration.ofSeconds(2);

  private static final Duration SHORTEST = Duration.ofMillis(5);

  private final TickServices tick;
  private final Claimer claimer;
  private final JobScope scope;
  private final boolean stays;
  private @Nullable Instant lastAsked;

  IdleWait(TickServices tick, Claimer claimer, JobScope scope, boolean stays) {
    this.tick = tick;
    this.claimer = claimer;
    this.scope = scope;
    this.stays = stays;
  }

  /** How long to wait before looking again. Empty if the tick is to end. */
  Optional<Duration> next() {
    if (tick.budget().isOver() || !claimer.isBelowLimit()) {
      return Optional.empty();
    }
    Instant now = tick.context().now();
    Instant before = lastAsked;
    lastAsked = now;
    // A test's clock may stand still, and no wait would then ever be over.
    if (now.equals(before) && !stays) {
      return Optional.empty();
    }
    return tick.context().store().read(tx -> next(tx, now, before));
  }

  private Optional<Duration> next(Tx tx, Instant now, @Nullable Instant before) {
    Instant end = now.plus(tick.budget().left());
    Duration most = stays ? LONGEST : Tick.POLL;
    // If the tick exited, a rate of 10 a second would allow only 10 calls a minute.
    if (claimer.expectsMore(tx, end)) {
      return Optional.of(Tick.POLL);
    }
    Optional<Instant> due =
        stays ? tx.readyQueue().firstDue().or(() -> Optional.of(end)) : firstEagerDue(tx, end);
    return due.map(time -> until(time, now, before, most));
  }

  /**
   * How long to wait for a job that is due at this time.
   *
   * @param before when the tick last began to wait; null if it has not yet
   */
  static Duration until(Instant due, Instant now, @Nullable Instant before, Duration most) {
    if (before == null) {
      // This is enough to show a clock that stands still.
      return SHORTEST;
    }
    if (!due.isAfter(before)) {
      // The tick has looked since, and could not wake it, as when a crashed job runs alone.
      return Tick.POLL;
    }
    long millis = Duration.between(now, due).toMillis() + 1;
    return Duration.ofMillis(Math.min(most.toMillis(), Math.max(SHORTEST.toMillis(), millis)));
  }

  /** When the first eager job is due that this tick could run, if that is by this time. */
  private Optional<Instant> firstEagerDue(Tx tx, Instant end) {
    if (tick.eagerness() == Eagerness.NONE) {
      return Optional.empty();
    }
    return tx.readyQueue().firstDueBy(scope, end).entrySet().stream()
        .filter(due -> isEagerHere(due.getKey()))
        .map(Map.Entry::getValue)
        .min(Comparator.naturalOrder());
  }

  private boolean isEagerHere(String name) {
    try {
      Workflow workflow = tick.definitionResolver().workflow(name);
      return tick.eagerness().appliesTo(workflow)
          && Admission.allows(workflow.hosts(), tick.context().settings().host());
    } catch (BadInputException e) {
      return false;
    }
  }
}
