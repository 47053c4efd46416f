package dev.stepworker.internal.engine.decision;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.JournalRecorder;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.model.JobState;
import java.util.Optional;

/**
 * Decides what follows when a step has failed for good or a job heads for its end: the next step, a
 * part of the clean-up, or the end itself. Every such {@link TurnEnd} comes here before it is
 * stored.
 */
public final class EndHandler {
  private final CheckpointBuffer buffer;
  private final JournalRecorder recorder;
  private final RetryPolicy retries;
  private final JobLog log;
  private final DescendantWait descendants;

  public EndHandler(
      CheckpointBuffer buffer,
      JournalRecorder recorder,
      RetryPolicy retries,
      JobLog log,
      DescendantWait descendants) {
    this.descendants = descendants;
    this.retries = retries;
    this.buffer = buffer;
    this.recorder = recorder;
    this.log = log;
  }

  /** Gives the end to store. Empty if the job has moved to a step at which the turn goes on. */
  Optional<TurnEnd> apply(TurnEnd end) {
    if (end instanceof TurnEnd.Waits waits && waits.waitsFor() == WaitReason.RETRY) {
      recorder.awaitRetry();
    }
    if (buffer.position().isCleaningUp()) {
      return inCleanup(end);
    } else if (end instanceof TurnEnd.StepFailed failed) {
      return afterFailure(buffer.step(), failed.error());
    } else if (end instanceof TurnEnd.JobEnds ends) {
      if (ends.state() == JobState.FAILED) {
        recorder.endStep(StepOutcome.FAILED, buffer.position().error());
      }
      return headFor(ends);
    }
    return Optional.of(end);
  }

  private Optional<TurnEnd> afterFailure(Step step, String error) {
    if (!RetryPolicy.goesOnAfter(step)) {
      return apply(retries.jobFails(step, error));
    }
    log.addNote("step " + step.name() + " failed, and the job goes on: " + error);

    recorder.leaveStep(StepOutcome.FAILED, error);
    return buffer.position().step() == null
        ? headFor(new TurnEnd.JobEnds(JobState.DONE, null))
        : Optional.empty();
  }

  private Optional<TurnEnd> headFor(TurnEnd.JobEnds end) {
    JobEnding ending = new JobEnding(end.state(), buffer.position(), end.reason());
    if (descendants.mustWait()) {
      recorder.beginCleanup(ending);
      return Optional.empty();
    }
    return recorder.beginCleanupIfAny(ending) ? nextPart() : Optional.of(end);
  }

  /** The job's end is settled by now, so a part that asks for another one only ends itself. */
  private Optional<TurnEnd> inCleanup(TurnEnd end) {
    if (end instanceof TurnEnd.StepFailed failed) {
      failPart(failed.error());
    } else if (end instanceof TurnEnd.JobEnds ends) {
      failPart(requireNonNullElse(ends.reason(), ""));
    } else if (!(end instanceof TurnEnd.CleanupIsOver)) {
      return Optional.of(end);
    }
    return nextPart();
  }

  private void failPart(String error) {
    if (buffer.journal().requireCleanup().current().isEmpty()) {
      // The database has refused a checkpoint between two parts. The next one takes the blame.
      if (recorder.currentPart().isEmpty()) {
        return;
      }
    }
    Step part = buffer.step();

    log.addNote("clean-up step " + part.name() + " failed: " + error);
    recorder.failPart(error, RetryPolicy.goesOnAfter(part));
  }

  private Optional<TurnEnd> nextPart() {
    if (recorder.currentPart().isPresent()) {
      return Optional.empty();
    }
    JobEnding ending = buffer.journal().requireCleanup().ending();
    buffer.moveTo(ending.position());
    return Optional.of(new TurnEnd.JobEnds(ending.state(), ending.reason()));
  }
}
