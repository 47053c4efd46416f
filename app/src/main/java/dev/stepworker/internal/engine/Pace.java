package dev.stepworker.internal.engine;

import dev.stepworker.api.Step;
import dev.stepworker.internal.store.Ending;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Asks, between any two calls of a turn: should I stop? And if not, checkpoints. */
final class Pace {
  private final Turn turn;
  private final Failures failures;
  private boolean called;
  private boolean yielded;

  Pace(Turn turn, Failures failures) {
    this.turn = turn;
    this.failures = failures;
  }

  /** Whether the turn ended only to make way for other jobs. */
  boolean yielded() {
    return yielded;
  }

  /**
   * Gives null if there is to be another call.
   *
   * @param again whether the step has had a call in this turn, which makes it share its time
   */
  @Nullable Exit beforeCall(Step step, boolean again) {
    Exit exit = beforeWork(step, again);
    called = true;
    return exit;
  }

  /** Counts the call that is about to be made. Gives null unless the step's rate forbids it. */
  @Nullable Exit withinRate(Step step) {
    return step.rate().isEmpty() || turn.context().probe().takeCall(() -> takeCall(step))
        ? null
        : makeWay();
  }

  private boolean takeCall(Step step) {
    return turn.ledger()
        .commit(
            tx ->
                tx.limits()
                    .takeCall(
                        turn.workflow().name(),
                        step.name(),
                        step.rate().orElseThrow(),
                        turn.context()::now));
  }

  /** As {@link #beforeCall}, for work that does not count as the one call that a turn must make. */
  @Nullable Exit beforeWork(Step step, boolean again) {
    Ledger ledger = turn.ledger();
    Instant now = turn.context().now();
    if (failures.hasGivenUp(step)) {
      return Exit.with(failures.giveUp(step, ledger.position().error()));
    }
    if (called ? turn.mustStop() : turn.isToldToStop()) {
      return Exit.with(Ending.ready(now));
    }
    if (again && turn.shareEnd().isReached()) {
      return makeWay();
    }
    // A death in the first call must not put this clock back.
    boolean startsClock = step.giveUpAfter().isPresent() && ledger.position().since() == null;
    if (startsClock) {
      ledger.moveTo(ledger.position().begun(now));
    }
    if ((startsClock || ledger.unsavedCalls() >= (again ? step.batch() : 1))
        && !turn.checkpoint()) {
      return Exit.ALREADY_ENDED;
    }
    ledger.moveTo(ledger.position().begun(now));
    return null;
  }

  /**
   * Ends the turn, so that the job may get another in this tick when all others have had theirs.
   */
  Exit makeWay() {
    yielded = true;
    return Exit.with(Ending.ready(turn.context().now()));
  }
}
