package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.cancel.CallCancelled;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.position.Backoff;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a failed call costs its job: an attempt and a wait, or the step itself. */
public final class RetryPolicy {
  private final EngineContext context;
  private final Workflow workflow;
  private final CheckpointBuffer buffer;
  private final JobLog log;

  public RetryPolicy(
      EngineContext context, Workflow workflow, CheckpointBuffer buffer, JobLog log) {
    this.context = context;
    this.workflow = workflow;
    this.buffer = buffer;
    this.log = log;
  }

  /** Counts a failed attempt, and has the step tried again if any are left. */
  TurnEnd failAttempt(Step step, String error) {
    return failAttempt(step, error, Duration.ZERO);
  }

  /** The same, waiting at least as long as the exception asks for. */
  public TurnEnd failAttempt(Step step, String error, Throwable thrown) {
    if (thrown instanceof CallCancelled
        && (isOutOfTime() || (!step.hasTimeout() && hasGivenUp(step)))) {
      // It was not the step's timeout that ended the call, although the error says so.
      return giveUp(step, buffer.position().error());
    }
    return failAttempt(step, error, leastWait(thrown));
  }

  /**
   * A failed setup hook costs an attempt too, but no {@code on-error} lets the job go on without
   * it.
   */
  public TurnEnd failSetup(Step step, String error, Throwable thrown) {
    if (thrown instanceof CallCancelled && isOutOfTime()) {
      return giveUp(step, buffer.position().error());
    }
    TurnEnd end = failAttempt(step, retryOf(step), error, Duration.ZERO);
    return end instanceof TurnEnd.StepFailed failed ? jobFails(step, failed.error()) : end;
  }

  /**
   * Counts an attempt for a checkpoint that the database has refused. With {@code retry-items}, the
   * last one leaves the job at its item, which the next turn records as failed.
   */
  TurnEnd failCheckpoint(Step step, String error) {
    int before = buffer.position().attempts();
    // A retried item has a checkpoint to itself. At first, any item of its batch may be to blame.
    boolean itemIsToBlame =
        step.retryItems()
            && (step.batch() == 1 || before > 0)
            && buffer.cursor(LoopCursor.class).filter(loop -> !loop.isAtKnownEnd()).isPresent();
    if (itemIsToBlame && attemptsLeft(step) == 1 && !hasGivenUp(step)) {
      buffer.moveTo(buffer.position().failed(error));
      return new TurnEnd.MakesWay();
    }
    return failAttempt(step, error);
  }

  /** How many attempts the item that a loop stands at has left, the one under way included. */
  public int attemptsLeft(Step step) {
    return maxAttempts(step) - buffer.position().attempts();
  }

  /** Whether the job goes on if the step fails. In a loop, {@code on-error} is about the items. */
  static boolean goesOnAfter(Step step) {
    return step.onError() == OnError.CONTINUE && step.source().isEmpty();
  }

  private TurnEnd failAttempt(Step step, String error, Duration leastWait) {
    Retry usual = goesOnAfter(step) ? Retry.defaults().maxAttempts(1) : workflow.retry();
    return failAttempt(step, step.retry().orElse(usual), error, leastWait);
  }

  private TurnEnd failAttempt(Step step, Retry retry, String error, Duration leastWait) {
    int attempts = buffer.position().attempts() + 1;
    if (hasGivenUp(step)) {
      return giveUp(step, error);
    }
    if (attempts >= retry.maxAttempts()) {
      return failStep(step, error);
    }
    buffer.moveTo(buffer.position().failed(error));
    return retryAfter(step, retry, attempts, error, leastWait);
  }

  /**
   * Notes in the log that an item has failed so many attempts, and gives the wait before its next.
   */
  public TurnEnd.Waits retryAfter(
      Step loop, int attempts, String error, @Nullable Throwable thrown) {
    return retryAfter(loop, retryOf(loop), attempts, error, leastWait(thrown));
  }

  private TurnEnd.Waits retryAfter(
      Step step, Retry retry, int attempts, String error, Duration leastWait) {
    Duration backoff = Backoff.after(retry, attempts);
    Duration wait = leastWait.compareTo(backoff) > 0 ? leastWait : backoff;
    Instant due = GiveUpTime.cap(step, buffer.position(), context.now().plus(wait));
    String count = attemptFailed(retry, attempts);
    log.addNote("step " + step.name() + ": " + count + ": " + error);
    return new TurnEnd.Waits(WaitReason.RETRY, due, count);
  }

  public String attemptFailed(Step loop, int attempts) {
    return attemptFailed(retryOf(loop), attempts);
  }

  private static String attemptFailed(Retry retry, int attempts) {
    return "attempt " + attempts + " of " + retry.maxAttempts() + " failed";
  }

  public int maxAttempts(Step loop) {
    return retryOf(loop).maxAttempts();
  }

  private Retry retryOf(Step step) {
    return step.retry().orElse(workflow.retry());
  }

  private static Duration leastWait(@Nullable Throwable thrown) {
    return thrown instanceof RetryLater later ? later.least() : Duration.ZERO;
  }

  /** Fails the step, whatever attempts it has left. */
  public TurnEnd failStep(Step step, String error) {
    buffer.moveTo(buffer.position().failed(error));
    return new TurnEnd.StepFailed(error);
  }

  TurnEnd jobFails(Step step, String error) {
    log.addNote("step " + step.name() + " failed the job: " + error);
    return new TurnEnd.JobEnds(JobState.FAILED, Texts.line(error, 300));
  }

  /** Whether the job is past its workflow's {@code give-up-after}. */
  public boolean isOutOfTime() {
    return buffer.allowedTime().filter(limit -> !context.now().isBefore(limit.until())).isPresent();
  }

  /** Whether the step's or the workflow's {@code give-up-after} has run out. */
  public boolean hasGivenUp(Step step) {
    return isOutOfTime()
        || !context.now().isBefore(GiveUpTime.cap(step, buffer.position(), Instant.MAX));
  }

  /** The step's own limit fails the step. The workflow's fails the job, whatever the step says. */
  public TurnEnd giveUp(Step step, @Nullable String lastError) {
    if (isOutOfTime()) {
      String error =
          context.storable(GiveUpTime.error(buffer.allowedTime().orElseThrow(), lastError));
      buffer.moveTo(buffer.position().withError(error));
      return jobFails(step, error);
    }
    String limit = Durations.format(step.giveUpAfter().orElseThrow());
    return failStep(
        step,
        context.storable(
            "gave up: the step was not done after "
                + limit
                + " (give-up-after)"
                + (lastError == null ? "" : "; last error: " + lastError)));
  }
}
