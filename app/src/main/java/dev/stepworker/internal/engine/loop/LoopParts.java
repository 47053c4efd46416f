package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.child.ChildResults;
import dev.stepworker.internal.engine.child.ChildStarter;
import dev.stepworker.internal.engine.decision.CheckpointPolicy;
import dev.stepworker.internal.engine.decision.Checkpointer;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.RateLimiter;
import dev.stepworker.internal.engine.decision.RetryPolicy;

/** The parts of a turn that its loops use. */
public record LoopParts(
    CallServices services,
    CheckpointBuffer buffer,
    CallRunner calls,
    CallErrors errors,
    TurnCanceller canceller,
    Checkpointer checkpointer,
    CheckpointPolicy policy,
    RateLimiter rate,
    OutcomeHandler outcomes,
    RetryPolicy retries,
    ChildStarter childStarter,
    ChildResults childResults) {

  /** The way to run this loop's items, from where the recorder stands. */
  public ItemLoop loop(Step step, LoopRecorder recorder, ItemReader reader) {
    ItemFilter filter = new ItemFilter(step, calls, errors, recorder);
    if (step.body() instanceof Body.Child) {
      return new ChildItems(step, this, recorder, new ItemPicker(step, reader, filter, calls));
    }
    // Only ParallelItems keeps attempts and data for each item. A loop of width 1 needs that too if
    // it collects results, or if it has items left open from when it was wider.
    boolean keepsItemsOpen =
        step.parallel() > 1 || step.collect().isPresent() || !recorder.cursor().open().isEmpty();
    return keepsItemsOpen
        ? new ParallelItems(step, this, recorder, new ItemPicker(step, reader, filter, calls))
        : new SequentialItems(step, this, recorder, reader, filter);
  }
}
