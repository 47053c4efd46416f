package dev.stepworker.internal.engine;

import dev.stepworker.api.Step;
import dev.stepworker.internal.store.TurnResult;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Asks, between any two calls of a turn: should I stop? And if not, checkpoints. */
final class CheckpointPolicy {
  private final Turn turn;
  private final RetryPolicy retries;
  private boolean called;
  private boolean yielded;

  CheckpointPolicy(Turn turn, RetryPolicy retries) {
    this.turn = turn;
    this.retries = retries;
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
  @Nullable StepResult beforeCall(Step step, boolean again) {
    StepResult exit = beforeWork(step, again);
    called = true;
    return exit;
  }

  /** Counts the call that is about to be made. Gives null unless the step's rate forbids it. */
  @Nullable StepResult withinRate(Step step) {
    return step.rate().isEmpty() || turn.context().hooks().takeCall(() -> takeCall(step))
        ? null
        : makeWay();
  }

  private boolean takeCall(Step step) {
    return turn.buffer()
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
  @Nullable StepResult beforeWork(Step step, boolean again) {
    CheckpointBuffer buffer = turn.buffer();
    Instant now = turn.context().now();
    if (retries.hasGivenUp(step)) {
      return StepResult.with(retries.giveUp(step, buffer.position().error()));
    }
    if (called ? turn.mustStop() : turn.isToldToStop()) {
      return StepResult.with(TurnResult.ready(now));
    }
    if (again && turn.shareEnd().isReached()) {
      return makeWay();
    }
    // A death in the first call must not put this clock back.
    boolean startsClock = step.giveUpAfter().isPresent() && buffer.position().since() == null;
    if (startsClock) {
      buffer.moveTo(buffer.position().begun(now));
    }
    if ((startsClock || buffer.unsavedCalls() >= (again ? step.batch() : 1))
        && !turn.checkpoint()) {
      return StepResult.ALREADY_ENDED;
    }
    buffer.moveTo(buffer.position().begun(now));
    return null;
  }

  /**
   * Ends the turn, so that the job may get another in this tick when all others have had theirs.
   */
  StepResult makeWay() {
    yielded = true;
    return StepResult.with(TurnResult.ready(turn.context().now()));
  }
}
