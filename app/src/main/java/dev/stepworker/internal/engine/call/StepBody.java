package dev.stepworker.internal.engine.call;

import dev.stepworker.api.Body;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.outcome.Verdict;
import dev.stepworker.internal.steps.ScriptStep;
import java.io.IOException;
import java.util.function.Function;

/** Runs the body of a step, whichever of the three kinds it is. */
final class StepBody {
  private StepBody() {}

  static Verdict run(Step step, CallContext call) throws Exception {
    return run(step, call, script -> call.resources().script(step, script));
  }

  /** Runs a step of the loop's {@code do}. */
  static Verdict runInside(Step loop, Step inner, CallContext call) throws Exception {
    return run(inner, call, script -> call.resources().innerScript(loop, inner, script));
  }

  private static Verdict run(Step step, CallContext call, Function<Body.Script, ScriptStep> prepare)
      throws Exception {
    Outcome outcome;
    if (step.body() instanceof Body.Script script) {
      outcome = runScript(prepare.apply(script), call);
    } else if (step.body() instanceof Body.Uses uses) {
      outcome = ActionUse.run(step, uses, call);
    } else {
      outcome = ((Body.Code) step.body()).code().run(call);
    }
    if (outcome == null) {
      throw new WorkerException(
          "the step returned null: return an Outcome, such as Outcome.done()");
    }
    return Verdict.inside(outcome);
  }

  private static Outcome runScript(ScriptStep script, CallContext call)
      throws IOException, InterruptedException {
    try {
      return script.call(call);
    } catch (IOException e) {
      if (OwnerRegistry.isDiskFull(e)) {
        throw new StoreFailure(OwnerRegistry.failure(e));
      }
      throw e;
    }
  }
}
