package dev.stepworker.internal.engine;

import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.steps.ScriptStep;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Runs a turn's bodies, conditions and hooks, each under the watch and within its timeout. */
final class CallRunner {
  private final Turn turn;
  private @Nullable ScriptStep script;
  private String scriptOfStep = "";
  private Duration lastTimeout = Duration.ZERO;

  CallRunner(Turn turn) {
    this.turn = turn;
  }

  CallContext prepare(Step step, @Nullable LoopItem item) {
    lastTimeout = step.timeout();
    Instant now = turn.context().now();
    Duration allowed = Duration.between(now, turn.retries().within(step, now.plus(lastTimeout)));
    return new CallContext(turn, step, item, turn.context().stopwatch().after(allowed));
  }

  Duration lastTimeout() {
    return lastTimeout;
  }

  Verdict run(Step step, CallContext call) throws Exception {
    call.announce();
    Outcome outcome;
    if (step.body() instanceof Body.Script body) {
      ScriptStep prepared = script(step, body);
      try {
        outcome = watched(call, false, () -> prepared.call(call));
      } catch (IOException e) {
        throw OwnerRegistry.isDiskFull(e) ? new StoreFailure(OwnerRegistry.failure(e)) : e;
      }
    } else if (step.body() instanceof Body.Uses uses) {
      outcome = watched(call, true, () -> ActionUse.run(step, uses, call));
    } else {
      outcome = watched(call, true, () -> ((Body.Code) step.body()).code().run(call));
    }
    if (outcome == null) {
      throw new WorkerException(
          "the step returned null: return an Outcome, such as Outcome.done()");
    }
    return Verdict.inside(outcome);
  }

  CallContext hook(Step step, Step.Work hook, Duration timeout) throws Exception {
    lastTimeout = timeout;
    CallContext call = new CallContext(turn, step, null, turn.context().stopwatch().after(timeout));
    return watched(
        call,
        true,
        () -> {
          hook.run(call);
          return call;
        });
  }

  /** True if there is no guard. */
  boolean holds(Step step, Optional<Guard> guard, @Nullable LoopItem item) throws Exception {
    if (guard.isEmpty()) {
      return true;
    }
    CallContext call = prepare(step, item);
    if (guard.get() instanceof Guard.Cel cel) {
      return Expressions.test(cel.expression(), call.scope());
    }
    return watched(call, true, () -> ((Guard.Code) guard.get()).predicate().test(call));
  }

  <T> T watched(CallContext call, boolean mayIgnoreInterrupt, Callable<T> code) throws Exception {
    JobLog log = turn.reporter().log();
    log.beginCall();
    try {
      return turn.canceller().run(call.timeout(), mayIgnoreInterrupt, code);
    } finally {
      log.endCall();
    }
  }

  private ScriptStep script(Step step, Body.Script body) {
    if (script == null || !scriptOfStep.equals(step.name())) {
      try {
        script = new ScriptStep(body.text(), step.shell().orElse(null), turn.resources().folder());
      } catch (IOException e) {
        throw new StoreFailure(OwnerRegistry.failure(e));
      }
      scriptOfStep = step.name();
    }
    return script;
  }
}
