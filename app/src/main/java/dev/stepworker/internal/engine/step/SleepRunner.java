package dev.stepworker.internal.engine.step;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.decision.StepResult;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Durations;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/** Runs a {@code sleep} step: one turn puts the job to sleep, and the next finds the step done. */
record SleepRunner(
    Step step, Body.Sleep sleep, CheckpointBuffer buffer, CallRunner calls, Supplier<Instant> now)
    implements StepRunner {

  @Override
  public StepResult run() throws Exception {
    if (buffer.cursor(StepCursor.Asleep.class).isPresent()) {
      return StepResult.DONE;
    }
    Duration duration =
        Durations.parse(
            calls
                .evaluate(step, null, call -> Templates.text(sleep.duration(), call.scope()))
                .value());
    buffer.moveTo(new StepCursor.Asleep());
    return new TurnEnd.Waits(WaitReason.TIME, now.get().plus(duration), "sleeps");
  }
}
