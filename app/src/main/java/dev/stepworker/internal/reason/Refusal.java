package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;

/** Why a control does not apply to a job. */
public non-sealed interface Refusal extends Reason {
  record AlreadyFinished(JobState state) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is already " + state;
    }
  }

  record ResumeOfDone(long jobId) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is done; to run it again: " + words.howTo(new Remedy.Restart(jobId));
    }
  }

  record ResumeOfActive(JobState state) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is " + state + ", not paused, aborted or failed";
    }
  }

  /** A running job cannot be given a due time, or other data. */
  record MustPauseFirst(long jobId) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is running; to hold it: " + words.howTo(new Remedy.Pause(jobId));
    }
  }

  record StepRunning(long jobId) implements Refusal {
    @Override
    public String text(Wording words) {
      return "its step is still running; first: " + words.howTo(new Remedy.Abort(jobId));
    }
  }

  record StepStopping() implements Refusal {
    @Override
    public String text(Wording words) {
      return "its step is still running, and is being ended; try again in a moment";
    }
  }

  record KeyTaken(String key, long holder) implements Refusal {
    @Override
    public String text(Wording words) {
      return "its key " + Texts.quote(key) + " is now held by job " + holder;
    }
  }

  /** {@code lock} is as the workflow has it, with its expressions. */
  record UsedByLock(String name, String lock, Optional<Remedy.Undo> undo) implements Refusal {
    @Override
    public String text(Wording words) {
      return "its lock "
          + Texts.quote(lock)
          + " has used "
          + Texts.quote(name)
          + ": enqueue a new job with the right value"
          + undo.map(remedy -> ", and end this one with: " + words.howTo(remedy)).orElse("");
    }
  }

  record HasDependants(List<Long> dependants) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is a dependency of "
          + Phrases.jobs(dependants)
          + "; --force deletes it all the same";
    }
  }

  record NoFailedItems() implements Refusal {
    @Override
    public String text(Wording words) {
      return "it has no failed items";
    }
  }

  /** The job has failed items, but only in steps that were not chosen or are no longer loops. */
  record FailedItemsElsewhere(List<String> steps) implements Refusal {
    @Override
    public String text(Wording words) {
      return "its failed items are in step " + String.join(", ", steps);
    }
  }

  record StepUnderWay(String step) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is half way through step " + step + "; let that finish first";
    }
  }

  /** The job's workflow is missing or broken, or lacks the step that the control names. */
  record UnfitDefinition(String problem) implements Refusal {
    @Override
    public String text(Wording words) {
      return problem;
    }
  }

  /** The job was deleted after it had been selected. */
  record Deleted() implements Refusal {
    @Override
    public String text(Wording words) {
      return "it was deleted";
    }
  }

  /** The job left the chosen states after it had been selected. */
  record StateChanged(JobState state) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it is " + state + " by now";
    }
  }

  /** The job failed when the control took it back from its dead worker. */
  record FailedInRecovery(String error) implements Refusal {
    @Override
    public String text(Wording words) {
      return "it has failed: " + error;
    }
  }
}
