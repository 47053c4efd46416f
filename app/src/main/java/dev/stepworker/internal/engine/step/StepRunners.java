package dev.stepworker.internal.engine.step;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallErrors;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.cancel.TurnCanceller;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.child.ChildResults;
import dev.stepworker.internal.engine.child.ChildStarter;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.decision.CheckpointPolicy;
import dev.stepworker.internal.engine.decision.Checkpointer;
import dev.stepworker.internal.engine.decision.DescendantWait;
import dev.stepworker.internal.engine.decision.OutcomeHandler;
import dev.stepworker.internal.engine.decision.RateLimiter;
import dev.stepworker.internal.engine.decision.RetryPolicy;
import dev.stepworker.internal.engine.loop.LoopParts;

/** Makes the runner for each step of a turn, and gives it just the parts that it needs. */
public final class StepRunners {
  private final CallServices services;
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final CallRunner calls;
  private final LoopParts loopParts;
  private final RetryPolicy retries;
  private final CheckpointPolicy policy;
  private final RateLimiter rate;
  private final OutcomeHandler outcomes;
  private final DescendantWait descendants;

  public StepRunners(
      CallServices services,
      CheckpointBuffer buffer,
      JournalRecorder recorder,
      CallRunner calls,
      CallErrors errors,
      RetryPolicy retries,
      TurnCanceller canceller,
      Checkpointer checkpointer,
      DescendantWait descendants) {
    this.descendants = descendants;
    this.services = services;
    this.buffer = buffer;
    this.recorder = recorder;
    this.calls = calls;

    this.retries = retries;
    EngineContext context = services.context();
    policy =
        new CheckpointPolicy(
            context, buffer, recorder, checkpointer, services.stopPolicy(), retries);
    rate =
        new RateLimiter(context, services.database(), recorder, services.job().workflow().name());
    outcomes = new OutcomeHandler(context, buffer, recorder, retries, services.reporter().log());
    loopParts =
        new LoopParts(
            services,
            buffer,
            calls,
            errors,
            canceller,
            checkpointer,
            policy,
            rate,
            outcomes,
            retries,
            new ChildStarter(services, buffer, recorder, calls),
            new ChildResults(services, buffer));
  }

  public StepRunner of(Step step) {
    EngineContext context = services.context();
    ProgressReporter reporter = services.reporter();
    if (step.body() instanceof Body.Sleep sleep) {
      return new SleepRunner(step, sleep, buffer, calls, context::now);
    }
    if (step.body() instanceof Body.WaitFor wanted) {
      return new WaitForRunner(step, wanted, services, buffer, calls, retries);
    }
    if (step.body() instanceof Body.Approve approval) {
      return new ApprovalRunner(step, approval, services, buffer, calls, retries);
    }
    if (step.source().isPresent()) {
      return new ForEachRunner(step, loopParts, recorder);
    }
    if (step.body() instanceof Body.Child) {
      return new ChildRunner(step, loopParts, descendants);
    }
    return new BodyRunner(step, buffer, reporter, calls, policy, rate, outcomes, retries);
  }
}
