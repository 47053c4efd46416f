package dev.stepworker.internal.engine.call;

import dev.stepworker.api.Body;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.outcome.Verdict;
import java.io.IOException;

/** Runs the body of a step, whichever of the three kinds it is. */
final class StepBody {
  private StepBody() {}

  static Verdict run(Step step, CallContext call) throws Exception {
    Outcome outcome;
    if (step.body() instanceof Body.Script script) {
      outcome = runScript(step, script, call);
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

  private static Outcome runScript(Step step, Body.Script script, CallContext call)
      throws IOException, InterruptedException {
    try {
      return call.resources().script(step, script).call(call);
    } catch (IOException e) {
      if (OwnerRegistry.isDiskFull(e)) {
        throw new StoreFailure(OwnerRegistry.failure(e));
      }
      throw e;
    }
  }
}
