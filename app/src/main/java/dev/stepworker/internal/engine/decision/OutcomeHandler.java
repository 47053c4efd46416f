package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallResult;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;

/** Acts on the outcome that a call of a step's body returned. */
public final class OutcomeHandler {
  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final RetryPolicy retries;
  private final JobLog log;

  public OutcomeHandler(
      EngineContext context,
      CheckpointBuffer buffer,
      JournalRecorder recorder,
      RetryPolicy retries,
      JobLog log) {
    this.context = context;
    this.buffer = buffer;
    this.recorder = recorder;
    this.retries = retries;
    this.log = log;
  }

  /** To proceed means to call the step again, for the same item if it has one. */
  public Decision apply(Step step, CallResult<Verdict> result) {
    Verdict verdict = result.value();
    CallChanges changes = result.changes();
    boolean changed = changes.data().isPresent() || changes.advanced();
    if (verdict.kind() != Verdict.Kind.FAIL) {
      buffer.accept(changes);
      if (changed) {
        buffer.moveTo(buffer.position().progressed());
      }
    }
    return switch (verdict.kind()) {
      case DONE ->
          step.repeatWhile().isPresent() && step.source().isEmpty()
              ? repeat(step, changed)
              : StepResult.DONE;
      case REPEAT -> repeat(step, changed);
      case SUSPEND -> suspend(step, verdict);
      case FINISH_JOB -> finishJob(step);
      case ABORT -> abort(step, context.storable(verdict.reason()));
      case FAIL -> retries.failStep(step, context.storable(verdict.reason()));
    };
  }

  /** Ends the turn, so that the step is called again after its {@code poll}, or in a later tick. */
  public TurnEnd askAgain(Step step) {
    return step.poll()
        .map(poll -> waitUntil(step, context.now().plus(poll), saidNotYet(step) + ", and waits"))
        .orElseGet(() -> notYet(step));
  }

  public static TurnEnd notYet(Step step) {
    return new TurnEnd.NotYet(saidNotYet(step));
  }

  private static String saidNotYet(Step step) {
    return "step " + step.name() + " said \"not yet\"";
  }

  private Decision repeat(Step step, boolean changed) {
    buffer.moveTo(buffer.position().repeated(changed));
    if (step.breaker() > 0 && buffer.position().idleRepeats() >= step.breaker()) {
      return retries.failAttempt(step, breakerError(step));
    }
    return Decision.PROCEED;
  }

  public static String breakerError(Step step) {
    return "the circuit breaker tripped: "
        + step.breaker()
        + " repeats in a row changed neither data nor progress; suspend to wait for something, or"
        + " set 'breaker' on the step";
  }

  /** How long a call that said "not yet" is to wait. It changes nothing. */
  public TurnEnd suspend(Step step, Verdict verdict) {
    Instant now = context.now();
    Duration delay = verdict.delay();
    Instant until = delay != null ? now.plus(delay) : verdict.until();
    if (until == null) {
      return askAgain(step);
    }
    return until.isAfter(now) ? waitUntil(step, until, "is suspended") : notYet(step);
  }

  private TurnEnd waitUntil(Step step, Instant until, String reason) {
    Instant storable = until.isAfter(Times.LATEST) ? Times.LATEST : until;
    return new TurnEnd.Waits(
        WaitReason.TIME, GiveUpTime.cap(step, buffer.position(), storable), reason);
  }

  private StepResult finishJob(Step step) {
    if (buffer.position().isCleaningUp()) {
      return StepResult.DONE;
    }
    if (step.source().isPresent()) {
      buffer.add(tx -> tx.items().dropPages(buffer.jobId()));
    }
    recorder.endStep(StepOutcome.DONE, null);
    buffer.moveTo(buffer.position().arriveAt(null));
    return new TurnEnd.JobEnds(JobState.DONE, null);
  }

  private TurnEnd abort(Step step, String reason) {
    // In a clean-up it only fails that part, which is logged as any such failure is.
    if (!buffer.position().isCleaningUp()) {
      log.addNote("step " + step.name() + " aborted the job: " + reason);
    }
    return new TurnEnd.JobEnds(JobState.ABORTED, reason);
  }
}
