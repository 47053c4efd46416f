package dev.stepworker.internal.engine.call;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.cancel.CallCancelled;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.value.Texts;
import java.util.Arrays;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** Decides whether an exception is the fault of the call that threw it, and puts it into words. */
public final class CallErrors {
  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final TurnCanceller canceller;
  private final Budget budget;

  public CallErrors(
      EngineContext context, CheckpointBuffer buffer, TurnCanceller canceller, Budget budget) {
    this.context = context;
    this.buffer = buffer;
    this.canceller = canceller;
    this.budget = budget;
  }

  /** The error to charge the job with. Empty if the call is not to blame. */
  public Optional<String> blame(Throwable thrown) {
    // Whoever stops the worker may well have signalled its scripts too.
    if (thrown instanceof StoreFailure || canceller.isAbandoned() || budget.isStopRequested()) {
      return Optional.empty();
    }
    return thrown instanceof CallCancelled cancelled
        ? cancelled.error()
        : Optional.of(describe(thrown));
  }

  /** The error in words. Where a user's code threw, its trace goes to the worker's log file. */
  public String describe(Throwable thrown) {
    if (thrown instanceof InnerSteps.Failure failure) {
      return context.storable(failure.getMessage() + describe(requireNonNull(failure.getCause())));
    }
    if (!(thrown instanceof WorkerException)) {
      LoggerFactory.getLogger(CallErrors.class)
          .warn(
              "job {} failed at step {}\n{}", buffer.jobId(), buffer.step().name(), trace(thrown));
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
}
