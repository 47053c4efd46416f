package dev.stepworker.internal.engine.turn;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallRunner;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.step.StepRunners;
import java.util.Optional;

/** Runs the parts of a job's clean-up, one after the other, from where it stands. */
record CleanupSequencer(
    CheckpointBuffer buffer,
    JournalRecorder recorder,
    CallRunner calls,
    StepRunners runners,
    JobLog log) {

  /** Throws what a call threw. */
  TurnEnd run() throws Exception {
    for (Optional<Step> part = recorder.currentPart();
        part.isPresent();
        part = recorder.currentPart()) {
      Step step = part.get();
      log.enterStep(step.name());
      if (!buffer.position().isUnderWay() && !calls.holds(step, step.when(), null)) {
        recorder.endPart(StepOutcome.SKIPPED);
        continue;
      }
      recorder.beginWork(step);
      if (runners.of(step).run() instanceof TurnEnd end) {
        return end;
      }
      recorder.endPart(StepOutcome.DONE);
    }
    return new TurnEnd.CleanupIsOver();
  }
}
