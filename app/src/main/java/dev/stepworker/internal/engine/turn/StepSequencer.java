package dev.stepworker.internal.engine.turn;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.step.StepRunner;
import dev.stepworker.internal.engine.step.StepRunners;
import dev.stepworker.model.JobState;
import java.util.List;

/** Runs a turn's steps: the stored one, then the instant ones, up to the next long one. */
final class StepSequencer {
  private final List<Step> steps;
  private final CheckpointBuffer buffer;
  private final CallRunner calls;
  private final StepRunners runners;

  StepSequencer(List<Step> steps, CheckpointBuffer buffer, CallRunner calls, StepRunners runners) {
    this.steps = steps;
    this.buffer = buffer;
    this.calls = calls;
    this.runners = runners;
  }

  /** Throws what a call threw. */
  TurnEnd run() throws Exception {
    boolean ranStep = false;
    for (int index = steps.indexOf(buffer.step()); index < steps.size(); index++) {
      Step step = steps.get(index);
      if (buffer.position().isUnderWay() || calls.holds(step, step.when(), null)) {
        StepRunner runner = runners.of(step);
        runner.arrive();
        if (ranStep && startsOwnTurn(step)) {
          return new TurnEnd.NextTick(null);
        }
        if (runner.run() instanceof TurnEnd end) {
          return end;
        }
        ranStep = true;
      }
      String next = index + 1 < steps.size() ? steps.get(index + 1).name() : null;
      buffer.moveTo(buffer.position().arriveAt(next));
    }
    return new TurnEnd.JobEnds(JobState.DONE, null);
  }

  /** A sleep ends the turn by itself, so it begins at once even if it is marked as long. */
  private static boolean startsOwnTurn(Step step) {
    return step.isLong() && !(step.body() instanceof Body.Sleep);
  }
}
