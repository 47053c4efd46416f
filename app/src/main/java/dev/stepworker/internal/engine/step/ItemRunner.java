package dev.stepworker.internal.engine.step;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.RateLimiter;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.table.RecordTypeUnavailable;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.util.Optional;

/** Calls a loop's body for one item, and moves the loop's cursor by what became of the item. */
record ItemRunner(
    Step step,
    EngineContext context,
    CheckpointBuffer buffer,
    ProgressReporter reporter,
    CallRunner calls,
    CallErrors errors,
    RateLimiter rate,
    OutcomeHandler outcomes,
    RetryPolicy retries) {

  LoopCursor cursor() {
    return buffer.cursor(LoopCursor.class).orElseThrow();
  }

  void moveTo(LoopCursor next) {
    buffer.moveTo(next);
    reporter.progress(next.done(), next.total(), next.failed());
  }

  /**
   * Gives {@link StepResult#DONE} if the loop has passed the item, as done or as failed. To proceed
   * means to call the body for the same item again.
   */
  Decision call(LoopItem item) throws Exception {
    if (item.defect() != null) {
      return recordFailure(item, item.defect());
    }
    if (step.retryItems() && buffer.position().attempts() > 0) {
      if (retries.attemptsLeft(step) <= 0) {
        return recordFailure(item, requireNonNullElse(buffer.position().error(), ""));
      }
      // No other item shares this one's checkpoint, so that a refusal can only be about this one.
      buffer.requireCheckpoint();
    }
    if (rate.takeCall(step) instanceof StepResult stop) {
      return stop;
    }
    boolean goesOnAfterError = step.onError() == OnError.CONTINUE;
    Decision decision;
    try {
      CallResult<Verdict> result = calls.body(step, item);
      if (goesOnAfterError && result.value().kind() == Verdict.Kind.FAIL) {
        return recordFailure(item, context.storable(result.value().reason()));
      }
      decision = outcomes.apply(step, result);
    } catch (Exception | Error e) {
      Optional<String> error = errors.blame(e);
      if (error.isEmpty()) {
        throw e;
      }
      boolean triesAgain = step.retryItems() && retries.attemptsLeft(step) > 1;
      boolean failsItem = goesOnAfterError && !triesAgain && !retries.isOutOfTime();
      return failsItem && !(e instanceof RecordTypeUnavailable)
          ? recordFailure(item, error.get())
          : retries.failAttempt(step, about(item, error.get()), e);
    }
    if (decision instanceof StepResult.Done) {
      recordSuccess(item);
    }
    return decision;
  }

  /** Fails the job for an error that no retry of an item would mend. */
  TurnEnd failLoop(Throwable error) {
    return retries.failStep(step, errors.describe(error));
  }

  private void recordSuccess(LoopItem item) {
    LoopCursor cursor = cursor();
    if (cursor.redo() != null) {
      buffer.addToLastCall(
          tx -> tx.items().removeFailed(buffer.jobId(), cursor.list(), item.number()));
    }
    moveTo(cursor.after(item.number(), item.position(), true));
  }

  private StepResult recordFailure(LoopItem item, String error) {
    LoopCursor cursor = cursor().after(item.number(), item.position(), false);
    LoopItems.Failed failed =
        new LoopItems.Failed(cursor.list(), item.number(), Json.write(item.value()), error);
    buffer.add(tx -> tx.items().addFailed(buffer.jobId(), failed));
    reporter.log().addNote(about(item, error));
    moveTo(cursor);
    if (step.onError() == OnError.STOP) {
      return retries.failStep(step, about(item, error));
    }
    // A pass over failed items adds none, and must be able to bring their number down.
    if (cursor.redo() == null && cursor.failed() > step.maxFailed().orElse(Integer.MAX_VALUE)) {
      String excess =
          Texts.count(cursor.failed(), "item")
              + " failed, more than max-failed allows; the last was "
              + about(item, error);
      return retries.failStep(step, context.storable(excess));
    }
    return StepResult.DONE;
  }

  private String about(LoopItem item, String error) {
    String text = Texts.quote(context.secrets().mask(item.text()));
    return context.storable("item " + item.number() + " " + text + ": " + error);
  }
}
