package dev.stepworker.internal.engine.decision;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.reason.Remedy;

/** What a runner says about its step, which depends on the job's clean-up. */
public final class StepPhrases {
  private StepPhrases() {}

  /** Heads the step's output in the log. */
  public static String title(Step step, CheckpointBuffer buffer) {
    return (buffer.position().isCleaningUp() ? "clean-up step " : "step ") + step.name();
  }

  /** The command that will begin the step afresh, once it has failed and the job has cleaned up. */
  public static String beginAgain(Step step, CheckpointBuffer buffer) {
    if (buffer.position().isCleaningUp()) {
      return new Remedy.Resume(buffer.jobId()).command();
    }
    // The failure undoes these steps, and the job cannot go on without them.
    String from =
        buffer.journal().runs().stream()
            .filter(run -> run.undoable() && run.isInEffect() && !run.superseded())
            .map(StepRun::step)
            .findFirst()
            .orElse(step.name());
    return new Remedy.RestartAt(buffer.jobId(), from).command();
  }
}
