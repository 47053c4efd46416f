package dev.stepworker.internal.engine.loop;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.table.RecordTypeUnavailable;
import dev.stepworker.internal.store.job.Position;
import java.util.Optional;

/**
 * Runs a loop's items one after the other, on the turn's own thread. Each sees all that the ones
 * before it did, and its attempts and repeats are the job's.
 */
record SequentialItems(
    Step step, LoopParts parts, LoopRecorder recorder, ItemReader reader, ItemFilter filter)
    implements ItemLoop {

  @Override
  public Decision run() throws Exception {
    boolean again = false;
    while (!recorder.cursor().isAtKnownEnd()) {
      if (parts.policy().beforeCall(step, again) instanceof StepResult stop) {
        return stop;
      }
      LoopCursor cursor = recorder.cursor();
      Optional<LoopItem> item = reader.current(cursor);
      LoopCursor.Redo redo = cursor.redo();
      if (item.isEmpty() && redo != null && redo.stays()) {
        // The failed items have been run again, and the loop goes on where it had stopped.
        recorder.moveTo(cursor.endRedo());
        recorder.store();
      } else if (item.isEmpty() || !parts.calls().holds(step, step.repeatWhile(), item.get())) {
        break;
      } else {
        again = true;
        Decision decision = work(item.get());
        if (decision instanceof TurnEnd) {
          return decision;
        }
        if (decision instanceof StepResult.Done) {
          reader.advance();
        }
      }
    }
    return Decision.PROCEED;
  }

  /**
   * Gives {@link StepResult#DONE} if the loop has passed the item. To proceed means to call the
   * body for the same item again.
   */
  private Decision work(LoopItem item) throws Exception {
    ItemFilter.Choice choice = filter.choose(item);
    if (choice instanceof ItemFilter.Skip) {
      recorder.skip(take(item));
      return passed(Optional.empty());
    } else if (choice instanceof ItemFilter.Fail fail) {
      return recordFailure(item, fail.error());
    }
    Position at = parts.buffer().position();
    if (step.retryItems() && at.attempts() > 0) {
      if (parts.retries().attemptsLeft(step) <= 0) {
        return recordFailure(item, requireNonNullElse(at.error(), ""));
      }
      // No other item shares this one's checkpoint, so that a refusal can only be about this one.
      parts.buffer().requireCheckpoint();
    }
    return parts.rate().takeCall(step) instanceof StepResult stop ? stop : call(item);
  }

  private Decision call(LoopItem item) throws Exception {
    RetryPolicy retries = parts.retries();
    boolean goesOnAfterError = step.onError() == OnError.CONTINUE;
    Decision decision;
    try {
      CallResult<Verdict> result = parts.calls().body(step, item);
      if (goesOnAfterError && result.value().kind() == Verdict.Kind.FAIL) {
        return recordFailure(item, parts.services().context().storable(result.value().reason()));
      }
      decision = parts.outcomes().apply(step, result);
    } catch (Exception | Error e) {
      Optional<String> error = parts.errors().blame(e);
      if (error.isEmpty()) {
        throw e;
      }
      boolean triesAgain = step.retryItems() && retries.attemptsLeft(step) > 1;
      boolean failsItem = goesOnAfterError && !triesAgain && !retries.isOutOfTime();
      return failsItem && !(e instanceof RecordTypeUnavailable)
          ? recordFailure(item, error.get())
          : retries.failAttempt(step, recorder.about(item.number(), item.value(), error.get()), e);
    }
    return decision instanceof StepResult.Done ? passed(recorder.succeed(take(item))) : decision;
  }

  private StepResult recordFailure(LoopItem item, String error) {
    return passed(recorder.fail(take(item), error));
  }

  private OpenItem take(LoopItem item) {
    return recorder.take(item, OpenItem.Tries.NONE);
  }

  private StepResult passed(Optional<String> errorOfLoop) {
    recorder.store();
    return errorOfLoop.isPresent()
        ? parts.retries().failStep(step, errorOfLoop.get())
        : StepResult.DONE;
  }
}
