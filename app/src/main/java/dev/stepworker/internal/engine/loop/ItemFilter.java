package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.LoopItem;
import java.util.Optional;

/** Decides what becomes of an item before any call is made for it. */
record ItemFilter(Step step, CallRunner calls, CallErrors errors, LoopRecorder recorder) {
  /** What is to be done with an item. */
  sealed interface Choice {}

  /** Its body is to be called. */
  record Run() implements Choice {}

  /** The loop's {@code filter} leaves it out. */
  record Skip() implements Choice {}

  /** It is recorded as failed, without a call. */
  record Fail(String error) implements Choice {}

  /**
   * Under {@code on-error: stop}, this throws the error of a filter, so that the item is not
   * passed.
   */
  Choice choose(LoopItem item) throws Exception {
    try {
      if (!calls.holds(step, step.filter(), item)) {
        return new Skip();
      }
    } catch (Exception | Error e) {
      Optional<String> error = errors.blame(e);
      if (error.isEmpty()) {
        throw e;
      }
      if (step.onError() == OnError.STOP) {
        throw new WorkerException(
            recorder.about(item.number(), item.value(), "filter: " + error.get()));
      }
      return new Fail("filter: " + error.get());
    }
    return item.defect() == null ? new Run() : new Fail(item.defect());
  }
}
