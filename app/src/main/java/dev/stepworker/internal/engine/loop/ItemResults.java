package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.decision.Decision;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.RecordConflict;
import dev.stepworker.internal.records.table.RecordTypeUnavailable;
import dev.stepworker.internal.value.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Acts on what a call for one of several open items came to.
 *
 * @param endings the calls that end the job, by their item. They count only together with that end
 */
record ItemResults(
    Step step,
    EngineContext context,
    CheckpointBuffer buffer,
    LoopRecorder recorder,
    JobLog log,
    CallErrors errors,
    OutcomeHandler outcomes,
    RetryPolicy retries,
    LoopStop stop,
    Map<Long, ItemThreads.Returned> endings) {

  /** Gives false if the item must not be called again in this turn, whatever the time. */
  boolean apply(ItemThreads.Finished call) {
    if (call instanceof ItemThreads.Threw threw) {
      return afterError(threw.item(), threw.thrown());
    }
    try {
      return afterReturn(call.item(), ((ItemThreads.Returned) call).result());
    } catch (BadInputException e) {
      // The data would be too large, and nothing of the call was taken over.
      return afterError(call.item(), e);
    }
  }

  /** The database has refused to store what the item's call did. */
  boolean afterRefusal(OpenItem item, Throwable refusal) {
    if (refusal instanceof RecordConflict) {
      // Losing a race for a record is nobody's fault, so the call is made again at no cost.
      log.addNote(
          recorder.name(item.number(), item.value()) + " runs again: " + refusal.getMessage());
      return true;
    }
    return failAttempt(item, errors.describe(refusal), refusal);
  }

  void failLoopIf(Optional<String> error) {
    error.ifPresent(
        cause -> stop.request(LoopStop.Weight.FINAL, () -> retries.failStep(step, cause)));
  }

  private boolean afterReturn(OpenItem started, CallResult<Verdict> result) {
    Verdict verdict = result.value();
    if (verdict.kind() == Verdict.Kind.FAIL) {
      return failForGood(started, context.storable(verdict.reason()), true);
    }
    if (verdict.kind() == Verdict.Kind.FINISH_JOB || verdict.kind() == Verdict.Kind.ABORT) {
      endings.put(started.number(), new ItemThreads.Returned(started, result));
      stop.request(LoopStop.Weight.FINAL, () -> endJob(verdict));
      return false;
    }
    OpenItem item = accept(started, result.changes());
    if (verdict.kind() == Verdict.Kind.DONE) {
      failLoopIf(recorder.succeed(item));
      return true;
    }
    // The item's next call builds on this one, so a refusal must be known before it begins.
    buffer.requireCheckpoint();
    boolean changed = result.changes().data().isPresent();
    if (verdict.kind() == Verdict.Kind.REPEAT) {
      return repeat(item.with(item.tries().repeated(changed)));
    }
    Instant until =
        outcomes.suspend(step, verdict) instanceof TurnEnd.Waits waits ? waits.until() : null;
    recorder.update(item.with(item.tries().suspended(changed, until)));
    return until != null;
  }

  private Decision endJob(Verdict verdict) {
    boolean finishes = verdict.kind() == Verdict.Kind.FINISH_JOB;
    for (ItemThreads.Returned call : endings.values()) {
      OpenItem item = accept(call.item(), call.result().changes());
      if (finishes) {
        recorder.succeed(item);
      } else {
        recorder.update(item);
      }
    }
    recorder.store();
    Optional<String> error = finishes ? recorder.collect() : Optional.empty();
    return error.isPresent()
        ? retries.failStep(step, error.get())
        : outcomes.apply(
            step, new CallResult<>(verdict, CallChanges.of(Optional.empty(), List.of())));
  }

  /** Makes the call count, and gives its item with what that has collected. */
  private OpenItem accept(OpenItem item, CallChanges changes) {
    if (step.collect().isPresent()) {
      Map<String, @Nullable Object> own = changes.writes().applyTo(item.data());
      // This throws if the item's own data is too large.
      Json.writeData(own);
      buffer.accept(CallChanges.of(Optional.empty(), changes.effects()));
      return item.withData(own);
    }
    Map<String, @Nullable Object> current = buffer.snapshot().data();
    Map<String, @Nullable Object> merged = changes.writes().applyTo(current);
    buffer.accept(
        CallChanges.of(
            merged.equals(current) ? Optional.empty() : Optional.of(merged), changes.effects()));
    return item;
  }

  private boolean repeat(OpenItem item) {
    if (step.breaker() > 0 && item.tries().idleRepeats() >= step.breaker()) {
      return failAttempt(item, OutcomeHandler.breakerError(step), null);
    }
    recorder.update(item);
    return true;
  }

  private boolean afterError(OpenItem item, Throwable thrown) {
    Optional<String> error = errors.blame(thrown);
    if (error.isEmpty()) {
      stop.throwLater(
          thrown instanceof StoreFailure ? LoopStop.Weight.BROKEN : LoopStop.Weight.TURN_ENDS,
          thrown);
      return false;
    }
    return failAttempt(item, error.get(), thrown);
  }

  private boolean failAttempt(OpenItem item, String error, @Nullable Throwable thrown) {
    if (retries.hasGivenUp(step)) {
      String last = recorder.about(item.number(), item.value(), error);
      stop.request(LoopStop.Weight.FINAL, () -> retries.giveUp(step, last));
      return false;
    }
    // A record type that cannot be used would fail every item.
    boolean aboutItem = !(thrown instanceof RecordTypeUnavailable);
    boolean loopGoesOn = step.onError() == OnError.CONTINUE && aboutItem;
    int attempts = item.tries().attempts() + 1;
    if (attempts >= retries.maxAttempts(step) || (loopGoesOn && !step.retryItems())) {
      return failForGood(item, error, aboutItem);
    }
    String about = recorder.about(item.number(), item.value(), error);
    TurnEnd.Waits retry = retries.retryAfter(step, attempts, about, thrown);
    recorder.update(item.with(item.tries().failed(error, retry.until())));
    buffer.requireCheckpoint();
    if (!loopGoesOn) {
      stop.request(
          LoopStop.Weight.RETRY,
          () -> {
            buffer.moveTo(buffer.position().withTries(attempts, 0, about));
            return retry;
          });
    }
    return true;
  }

  private boolean failForGood(OpenItem item, String error, boolean aboutItem) {
    if (step.onError() == OnError.CONTINUE && aboutItem) {
      failLoopIf(recorder.fail(item.withData(Map.of()), error));
      return true;
    }
    recorder.update(item.with(item.tries().failed(error, null)));
    String about = recorder.about(item.number(), item.value(), error);
    stop.request(
        LoopStop.Weight.FINAL,
        () -> {
          buffer.moveTo(buffer.position().withTries(item.tries().attempts(), 0, about));
          return retries.failStep(step, about);
        });
    return false;
  }
}
