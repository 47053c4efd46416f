package dev.stepworker.internal.engine;

import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.store.Ending;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.Wait;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Acts on how a call ended. */
final class Verdicts {
  private final Turn turn;
  private final Failures failures;

  Verdicts(Turn turn, Failures failures) {
    this.turn = turn;
    this.failures = failures;
  }

  /** Gives null if the step is to be called again, for the same item if it has one. */
  @Nullable Exit apply(Step step, Call call, Verdict verdict) {
    if (verdict.kind() == Verdict.Kind.FAIL) {
      return Exit.with(failures.forGood(step, turn.context().storable(verdict.reason())));
    }
    boolean changed = turn.ledger().accept(call) || call.hasAdvanced();
    if (changed) {
      move(position().progressed());
    }
    return switch (verdict.kind()) {
      case DONE ->
          step.repeatWhile().isPresent() && step.source().isEmpty()
              ? repeat(step, changed)
              : Exit.DONE;
      case REPEAT -> repeat(step, changed);
      case SUSPEND -> Exit.with(suspension(step, verdict));
      case FINISH_JOB -> {
        if (step.source().isPresent()) {
          turn.ledger().add(tx -> tx.items().dropPages(turn.jobId()));
        }
        move(position().arriveAt(null));
        yield Exit.with(Ending.finished(JobState.DONE, now(), null));
      }
      case ABORT, FAIL -> {
        String reason = turn.context().storable(verdict.reason());
        turn.live().log().addNote("step " + step.name() + " aborted the job: " + reason);
        yield Exit.with(Ending.finished(JobState.ABORTED, now(), reason));
      }
    };
  }

  private @Nullable Exit repeat(Step step, boolean changed) {
    move(position().repeated(changed));
    if (step.breaker() > 0 && position().idleRepeats() >= step.breaker()) {
      return Exit.with(
          failures.attempt(
              step,
              "the circuit breaker tripped: "
                  + step.breaker()
                  + " repeats in a row changed neither data nor progress; suspend to wait for"
                  + " something, or set 'breaker' on the step"));
    }
    return null;
  }

  Ending suspension(Step step, Verdict verdict) {
    Duration delay = verdict.delay();
    Instant until = delay != null ? now().plus(delay) : verdict.until();
    if (until == null || !until.isAfter(now())) {
      return Ending.waiting(Wait.TICK, now(), "step " + step.name() + " said \"not yet\"");
    }
    return Ending.waiting(
        Wait.TIME,
        failures.within(step, until.isAfter(Times.LATEST) ? Times.LATEST : until),
        "is suspended");
  }

  private Position position() {
    return turn.ledger().position();
  }

  private void move(Position position) {
    turn.ledger().moveTo(position);
  }

  private Instant now() {
    return turn.context().now();
  }
}
