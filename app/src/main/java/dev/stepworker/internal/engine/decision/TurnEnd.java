package dev.stepworker.internal.engine.decision;

import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.model.JobState;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Why the steps of a turn stop. {@link Checkpointer#end} stores it as the turn's last checkpoint,
 * unless the {@link EndHandler} sends the job on.
 */
public sealed interface TurnEnd extends StepResult {
  /** The job goes on in a later tick; without a reason, an eager job goes on in this one. */
  record NextTick(@Nullable String reason) implements TurnEnd {}

  /** A call has said "not yet", and named no time. The reason is shown to people. */
  record NotYet(String reason) implements TurnEnd {}

  /** The job waits for a time, a retry or an event, at most until then. */
  record Waits(WaitReason waitsFor, Instant until, String reason) implements TurnEnd {}

  /** The worker stops, through no fault of the job. Any other tick may take the job at once. */
  record Stopped() implements TurnEnd {}

  /** The job has more to do, and gets another turn in this tick once all others have had theirs. */
  record MakesWay() implements TurnEnd {}

  /** A step has no attempt left. {@link EndHandler} decides what that means for the job. */
  record StepFailed(String error) implements TurnEnd {}

  /** No part of the job's clean-up is left. */
  record CleanupIsOver() implements TurnEnd {}

  /** The job is done, has failed, or was aborted by its step. Its clean-up may come first. */
  record JobEnds(JobState state, @Nullable String reason) implements TurnEnd {}

  /** Nothing is left to store: a checkpoint was refused, or found the job paused or taken away. */
  record AlreadyEnded() implements TurnEnd {}
}
