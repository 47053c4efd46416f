package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.cancel.StopPolicy;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.EngineContext;
import java.time.Instant;
import java.util.Optional;

/**
 * Decides between two calls of a turn whether it goes on, and stores a checkpoint if one is due.
 */
public final class CheckpointPolicy {
  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final Checkpointer checkpointer;
  private final StopPolicy stopPolicy;
  private final RetryPolicy retries;
  private boolean called;

  public CheckpointPolicy(
      EngineContext context,
      CheckpointBuffer buffer,
      JournalRecorder recorder,
      Checkpointer checkpointer,
      StopPolicy stopPolicy,
      RetryPolicy retries) {
    this.context = context;
    this.buffer = buffer;
    this.recorder = recorder;
    this.checkpointer = checkpointer;
    this.stopPolicy = stopPolicy;
    this.retries = retries;
  }

  /**
   * Every turn may make one call, however late in the tick it is.
   *
   * @param again whether the step has had a call in this turn, so that it must share the time
   */
  public Decision beforeCall(Step step, boolean again) {
    Decision decision = decide(step, again);
    called = true;
    return decision;
  }

  /** As {@link #beforeCall}, but reading a loop's source does not use up that one call. */
  public Decision beforeReadingSource(Step step) {
    return decide(step, false);
  }

  /**
   * For a loop that has made a call in this turn: how the turn must end, if it must. Stores
   * nothing.
   */
  public Optional<TurnEnd> endOfTime() {
    if (stopPolicy.mustStop()) {
      return Optional.of(new TurnEnd.Stopped());
    }
    return stopPolicy.shareEnd().isReached()
        ? Optional.of(new TurnEnd.MakesWay())
        : Optional.empty();
  }

  private Decision decide(Step step, boolean again) {
    Instant now = context.now();
    if (retries.hasGivenUp(step)) {
      return retries.giveUp(step, buffer.position().error());
    }
    if (called ? stopPolicy.mustStop() : stopPolicy.isToldToStop()) {
      return new TurnEnd.Stopped();
    }
    if (again && stopPolicy.shareEnd().isReached()) {
      return new TurnEnd.MakesWay();
    }
    // The step's give-up-after counts from this moment, so it is stored before the first call.
    // Otherwise a worker that dies in that call would make the time start anew.
    if (step.giveUpAfter().isPresent() && buffer.position().since() == null) {
      buffer.moveTo(buffer.position().begun(now));
      buffer.requireCheckpoint();
    }
    recorder.beginCall(step);
    if (buffer.needsCheckpoint(again ? step.batch() : 1)
        && checkpointer.checkpoint() instanceof TurnEnd end) {
      return end;
    }
    buffer.moveTo(buffer.position().begun(now));
    return Decision.PROCEED;
  }
}
