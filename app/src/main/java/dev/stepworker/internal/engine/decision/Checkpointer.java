package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.CheckpointWriter;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.checkpoint.SaveResult;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.records.RecordConflict;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.WaitReason;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/** Stores a turn's checkpoints and its end, and charges the job for one that is refused. */
public final class Checkpointer {
  /** What the next tick would be for a job that is not eager. */
  private static final Duration NOT_YET_WAIT = Duration.ofMinutes(1);

  private final EngineContext context;
  private final CheckpointWriter writer;
  private final CheckpointBuffer buffer;
  private final ProgressReporter reporter;
  private final RetryPolicy retries;
  private final EndHandler ends;
  private final CallErrors errors;
  private final boolean eager;
  private final Consumer<TurnResult> onEnded;
  private boolean ended;
  private boolean madeWay;

  /** {@code onEnded} hears of the turn's last checkpoint once it is durable. */
  public Checkpointer(
      EngineContext context,
      CheckpointWriter writer,
      CheckpointBuffer buffer,
      ProgressReporter reporter,
      RetryPolicy retries,
      EndHandler ends,
      CallErrors errors,
      boolean eager,
      Consumer<TurnResult> onEnded) {
    this.context = context;
    this.writer = writer;
    this.buffer = buffer;
    this.reporter = reporter;
    this.retries = retries;
    this.ends = ends;
    this.errors = errors;
    this.eager = eager;
    this.onEnded = onEnded;
  }

  /** Stores the work so far. The turn is over if the job was paused, aborted or taken back. */
  public synchronized Decision checkpoint() {
    try {
      SaveResult saved = writer.save();
      actOn(saved, false);
      return saved instanceof SaveResult.Stored ? Decision.PROCEED : new TurnEnd.AlreadyEnded();
    } catch (RuntimeException e) {
      throw new StoreFailure(e);
    }
  }

  /**
   * Stores the work so far while other calls run. So a request to pause does not end the turn yet,
   * and a refusal is left to the caller.
   */
  public synchronized SaveResult checkpointBesideCalls() {
    try {
      SaveResult saved = writer.saveBesideCalls();
      ended = saved instanceof SaveResult.Lost;
      return saved;
    } catch (RuntimeException e) {
      throw new StoreFailure(e);
    }
  }

  /**
   * Stores the turn's last checkpoint, unless there has been one. If the job is sent on to its
   * clean-up or past a failed step, that is stored instead, and the turn has not ended.
   *
   * @param release whether to give up the claim in the same transaction
   */
  public synchronized void end(TurnEnd end, boolean release) {
    if (!ended && !(end instanceof TurnEnd.AlreadyEnded)) {
      actOn(saveLast(end, release), release);
    }
  }

  public synchronized boolean hasEnded() {
    return ended;
  }

  /** Whether the turn ended only to make way for other jobs. */
  public synchronized boolean madeWay() {
    return madeWay;
  }

  private SaveResult saveLast(TurnEnd end, boolean release) {
    madeWay |= end instanceof TurnEnd.MakesWay;
    return ends.apply(end)
        .map(last -> writer.saveLast(resultOf(last), release))
        .orElseGet(writer::save);
  }

  private TurnResult resultOf(TurnEnd end) {
    Instant now = context.now();
    if (end instanceof TurnEnd.JobEnds job) {
      return JobFinisher.resultOf(job.state(), job.reason(), now);
    } else if (end instanceof TurnEnd.Waits waits) {
      return TurnResult.waiting(waits.waitsFor(), waits.until(), waits.reason());
    } else if (end instanceof TurnEnd.NotYet notYet) {
      return eager
          ? TurnResult.waiting(
              WaitReason.TIME, now.plus(NOT_YET_WAIT), notYet.reason() + ", and waits")
          : TurnResult.waiting(WaitReason.TICK, now, notYet.reason());
    } else if (end instanceof TurnEnd.NextTick later && !(eager && later.reason() == null)) {
      return TurnResult.waiting(WaitReason.TICK, now, later.reason());
    }
    return TurnResult.ready(now);
  }

  /** Charges the job if the checkpoint was refused, and notes whether the turn is over. */
  private void actOn(SaveResult first, boolean release) {
    SaveResult saved =
        first instanceof SaveResult.Refused refused ? saveRefusal(refused.cause(), release) : first;
    ended = !(saved instanceof SaveResult.Stored);
    if (saved instanceof SaveResult.Ended last) {
      onEnded.accept(last.result());
    }
  }

  /** A refused checkpoint must be charged, or its call would be made again at every tick. */
  private SaveResult saveRefusal(Throwable refusal, boolean release) {
    SaveResult saved = saveLast(endAfter(refusal), release);
    if (saved instanceof SaveResult.Refused again) {
      // The log, the message, the title or the error is itself what cannot be stored.
      reporter.dropUnstored();
      buffer.keepTitle();
      String cause = errors.describe(again.cause()).replaceAll("[^ -~]", "?");
      String error = "the database refuses to store the step's output: " + cause;
      saved = saveLast(retries.failCheckpoint(buffer.step(), error), release);
    }
    if (saved instanceof SaveResult.Refused still) {
      throw still.cause() instanceof RuntimeException known
          ? known
          : new WorkerException("a checkpoint failed: " + still.cause(), still.cause());
    }
    return saved;
  }

  private TurnEnd endAfter(Throwable refusal) {
    buffer
        .cursor(LoopCursor.class)
        .ifPresent(
            loop -> reporter.progress(loop.done(), loop.total(), loop.failed(), loop.skipped()));
    Step step = buffer.step();
    // The refusal may have taken the job back to an earlier step.
    reporter.log().enterStep(step.name());
    // Losing a race for a record is nobody's fault, so the call is made again at no cost.
    if (refusal instanceof RecordConflict) {
      reporter.log().addNote("step " + step.name() + " runs again: " + refusal.getMessage());
      return new TurnEnd.MakesWay();
    }
    return retries.failCheckpoint(step, errors.describe(refusal));
  }
}
