package dev.stepworker.internal.engine.call;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.cancel.CallCancelled;
import dev.stepworker.internal.engine.cancel.CallCanceller;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.records.table.RecordTypeUnavailable;
import dev.stepworker.internal.steps.RetryLater;
import dev.stepworker.internal.value.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;

/**
 * Runs the steps of a loop's {@code do} for one item, within one call. The first that is not done
 * ends the call, and its outcome is the call's.
 *
 * @param deadline the loop's for this item
 */
record InnerSteps(Step loop, Deadline deadline, TurnCanceller canceller) {
  /** An inner step threw the cause. The message goes before that of the cause. */
  static final class Failure extends Exception {
    Failure(Step inner, Throwable cause) {
      super(errorPrefix(inner), cause, false, false);
    }
  }

  Verdict run(List<Step> steps, CallContext call) throws Exception {
    for (Step inner : steps) {
      Verdict verdict = runNamingErrors(inner, call);
      if (verdict.kind() == Verdict.Kind.FAIL) {
        return Verdict.of(Verdict.Kind.FAIL, errorPrefix(inner) + verdict.reason());
      } else if (verdict.kind() != Verdict.Kind.DONE) {
        return withPoll(inner, verdict);
      }
    }
    return Verdict.of(Verdict.Kind.DONE, "");
  }

  /** The engine acts on the class of some exceptions, so those keep it. */
  private Verdict runNamingErrors(Step inner, CallContext call) throws Exception {
    try {
      return runOne(inner, call);
    } catch (CallCancelled | StoreFailure | RecordTypeUnavailable e) {
      throw e;
    } catch (RetryLater e) {
      throw new RetryLater(errorPrefix(inner) + e.getMessage(), e.least());
    } catch (Exception | Error e) {
      throw new Failure(inner, e);
    }
  }

  private Verdict runOne(Step inner, CallContext call) throws Exception {
    Deadline end = deadline.orEarlier(deadline.stopwatch().after(inner.timeout()));
    Duration timeout = end.equals(deadline) ? loop.timeout() : inner.timeout();
    call.switchTo(inner, end);
    if (inner.when().isPresent()) {
      CallCanceller ofGuard = new CallCanceller(timeout, end, true, errorPrefix(inner));
      if (!canceller.run(ofGuard, test(inner.when().get(), call))) {
        return Verdict.of(Verdict.Kind.DONE, "");
      }
    }
    boolean script = inner.body() instanceof Body.Script;
    return canceller.run(
        new CallCanceller(timeout, end, !script, errorPrefix(inner)),
        () -> StepBody.runInside(loop, inner, call));
  }

  private static Callable<Boolean> test(Guard guard, CallContext call) {
    return guard instanceof Guard.Cel cel
        ? () -> Expressions.test(cel.expression(), call.scope())
        : () -> ((Guard.Code) guard).predicate().test(call);
  }

  /** Without a {@code poll} of its own, the step's "not yet" is left to the loop's. */
  private static Verdict withPoll(Step inner, Verdict verdict) {
    boolean namesNoTime =
        verdict.kind() == Verdict.Kind.SUSPEND
            && verdict.delay() == null
            && verdict.until() == null;
    return namesNoTime
        ? new Verdict(verdict.kind(), verdict.reason(), inner.poll().orElse(null), null)
        : verdict;
  }

  private static String errorPrefix(Step inner) {
    return "step " + inner.name() + ": ";
  }
}
