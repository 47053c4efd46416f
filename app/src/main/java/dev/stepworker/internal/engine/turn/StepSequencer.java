package dev.stepworker.internal.engine.turn;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.step.StepRunner;
import dev.stepworker.internal.engine.step.StepRunners;
import dev.stepworker.model.JobState;

/** Runs a turn's steps: the stored one, then the instant ones, up to the next long one. */
final class StepSequencer {
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final CallRunner calls;
  private final StepRunners runners;
  private final JobLog log;
  private boolean ranStep;

  StepSequencer(
      CheckpointBuffer buffer,
      JournalRecorder recorder,
      CallRunner calls,
      StepRunners runners,
      JobLog log) {
    this.log = log;
    this.recorder = recorder;
    this.buffer = buffer;
    this.calls = calls;
    this.runners = runners;
  }

  /** Throws what a call threw. It is called again if the job goes on after a failed step. */
  TurnEnd run() throws Exception {
    while (buffer.position().step() != null) {
      Step step = buffer.step();
      log.enterStep(step.name());
      if (!buffer.position().isUnderWay() && !calls.holds(step, step.when(), null)) {
        recorder.leaveStep(StepOutcome.SKIPPED, null);
        continue;
      }
      StepRunner runner = runners.of(step);
      runner.arrive();
      if (ranStep && startsOwnTurn(step)) {
        return new TurnEnd.NextTick(null);
      }
      ranStep = true;
      recorder.beginWork(step);
      if (runner.run() instanceof TurnEnd end) {
        return end;
      }
      recorder.leaveStep(StepOutcome.DONE, null);
    }
    return new TurnEnd.JobEnds(JobState.DONE, null);
  }

  /** A sleep or an approval ends the turn by itself, so it begins at once although it is long. */
  private static boolean startsOwnTurn(Step step) {
    return step.isLong()
        && !(step.body() instanceof Body.Sleep || step.body() instanceof Body.Approve);
  }
}
