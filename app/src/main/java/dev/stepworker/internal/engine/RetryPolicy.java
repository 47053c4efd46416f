package dev.stepworker.internal.engine;

import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.internal.store.TurnResult;
import dev.stepworker.internal.store.WaitReason;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What a failed call costs its job: an attempt and a wait, or the job itself. */
final class RetryPolicy {
  private final EngineContext context;
  private final Workflow workflow;
  private final CheckpointBuffer buffer;
  private final JobLog log;

  RetryPolicy(EngineContext context, Workflow workflow, CheckpointBuffer buffer, JobLog log) {
    this.context = context;
    this.workflow = workflow;
    this.buffer = buffer;
    this.log = log;
  }

  /** The wait after this many failed attempts. */
  static Duration delay(Retry retry, int attempts) {
    double doubled = retry.delay().toMillis() * Math.pow(2, Math.min(attempts - 1, 100));
    return Duration.ofMillis((long) Math.min(doubled, (double) retry.maxDelay().toMillis()));
  }

  /** The error in words. Where a user's code threw, its trace goes to the worker's log file. */
  String describe(Throwable thrown) {
    if (!(thrown instanceof WorkerException)) {
      LoggerFactory.getLogger(RetryPolicy.class)
          .warn(
              "job {} failed at step {}\n{}",
              buffer.job().id(),
              buffer.position().step(),
              trace(thrown));
    }
    return context.storable(Texts.cause(thrown));
  }

  private String trace(Throwable thrown) {
    StringBuilder trace = new StringBuilder();
    Throwable cause = thrown;
    for (int depth = 0; cause != null && depth < 5; depth++, cause = cause.getCause()) {
      trace
          .append(depth == 0 ? "" : "Caused by: ")
          .append(context.storable(cause.toString()))
          .append('\n');
      Arrays.stream(cause.getStackTrace())
          .limit(40)
          .forEach(frame -> trace.append("\tat ").append(frame).append('\n'));
    }
    return trace.toString();
  }

  /** Counts a failed attempt, and has the step tried again if any are left. */
  TurnResult attempt(Step step, String error) {
    return attempt(step, error, null);
  }

  /** The same, waiting at least as long as what was thrown asks for. */
  TurnResult attempt(Step step, String error, @Nullable Throwable thrown) {
    Retry retry = step.retry().orElse(workflow.retry());
    int attempts = buffer.position().attempts() + 1;
    if (hasGivenUp(step)) {
      return giveUp(step, error);
    }
    if (attempts >= retry.maxAttempts()) {
      return forGood(step, error);
    }
    buffer.moveTo(buffer.position().failed(error));
    Duration wait = delay(retry, attempts);
    if (thrown instanceof RetryLater later && later.least().compareTo(wait) > 0) {
      wait = later.least();
    }
    Instant due = within(step, context.now().plus(wait));
    String count = "attempt " + attempts + " of " + retry.maxAttempts() + " failed";
    log.addNote("step " + step.name() + ": " + count + ": " + error);
    return TurnResult.waiting(WaitReason.RETRY, due, count);
  }

  TurnResult forGood(Step step, String error) {
    buffer.moveTo(buffer.position().failed(error));
    log.addNote("step " + step.name() + " failed the job: " + error);
    return TurnResult.finished(JobState.FAILED, context.now(), Texts.line(error, 300));
  }

  boolean hasGivenUp(Step step) {
    return !context.now().isBefore(within(step, Instant.MAX));
  }

  TurnResult giveUp(Step step, @Nullable String lastError) {
    String limit = Durations.format(step.giveUpAfter().orElseThrow());
    return forGood(
        step,
        context.storable(
            "gave up: the step was not done after "
                + limit
                + " (give-up-after)"
                + (lastError == null ? "" : "; last error: " + lastError)));
  }

  /** That time, or the one at which the step gives up if that comes first. */
  Instant within(Step step, Instant time) {
    Instant since = buffer.position().since();
    if (since == null || step.giveUpAfter().isEmpty()) {
      return time;
    }
    Instant limit = since.plus(step.giveUpAfter().get());
    return limit.isBefore(time) ? limit : time;
  }
}
