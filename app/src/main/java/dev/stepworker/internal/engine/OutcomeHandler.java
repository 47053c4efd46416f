package dev.stepworker.internal.engine;

import dev.stepworker.api.Step;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Acts on how a call ended. */
final class OutcomeHandler {
  private final Turn turn;
  private final RetryPolicy retries;

  OutcomeHandler(Turn turn, RetryPolicy retries) {
    this.turn = turn;
    this.retries = retries;
  }

  /** Gives null if the step is to be called again, for the same item if it has one. */
  @Nullable StepResult apply(Step step, CallContext call, Verdict verdict) {
    if (verdict.kind() == Verdict.Kind.FAIL) {
      return StepResult.with(retries.forGood(step, turn.context().storable(verdict.reason())));
    }
    boolean changed = turn.buffer().accept(call) || call.hasAdvanced();
    if (changed) {
      move(position().progressed());
    }
    return switch (verdict.kind()) {
      case DONE ->
          step.repeatWhile().isPresent() && step.source().isEmpty()
              ? repeat(step, changed)
              : StepResult.DONE;
      case REPEAT -> repeat(step, changed);
      case SUSPEND -> StepResult.with(suspension(step, verdict));
      case FINISH_JOB -> {
        if (step.source().isPresent()) {
          turn.buffer().add(tx -> tx.items().dropPages(turn.jobId()));
        }
        move(position().arriveAt(null));
        yield StepResult.with(TurnResult.finished(JobState.DONE, now(), null));
      }
      case ABORT, FAIL -> {
        String reason = turn.context().storable(verdict.reason());
        turn.reporter().log().addNote("step " + step.name() + " aborted the job: " + reason);
        yield StepResult.with(TurnResult.finished(JobState.ABORTED, now(), reason));
      }
    };
  }

  private @Nullable StepResult repeat(Step step, boolean changed) {
    move(position().repeated(changed));
    if (step.breaker() > 0 && position().idleRepeats() >= step.breaker()) {
      return StepResult.with(
          retries.attempt(
              step,
              "the circuit breaker tripped: "
                  + step.breaker()
                  + " repeats in a row changed neither data nor progress; suspend to wait for"
                  + " something, or set 'breaker' on the step"));
    }
    return null;
  }

  TurnResult suspension(Step step, Verdict verdict) {
    Duration delay = verdict.delay();
    Instant until = delay != null ? now().plus(delay) : verdict.until();
    if (until == null || !until.isAfter(now())) {
      return TurnResult.waiting(
          WaitReason.TICK, now(), "step " + step.name() + " said \"not yet\"");
    }
    return TurnResult.waiting(
        WaitReason.TIME,
        retries.within(step, until.isAfter(Times.LATEST) ? Times.LATEST : until),
        "is suspended");
  }

  private Position position() {
    return turn.buffer().position();
  }

  private void move(Position position) {
    turn.buffer().moveTo(position);
  }

  private Instant now() {
    return turn.context().now();
  }
}
