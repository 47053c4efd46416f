package dev.stepworker.internal.reason;

import dev.stepworker.model.JobState;

/** Why a job's clean-up stands in the way of a control. */
public sealed interface CleanupRefusal extends Refusal {
  record UnderWay(long jobId, JobState heading) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "it is cleaning up, and will then be "
          + heading
          + "; wait for that, or to stop the clean-up: "
          + words.howTo(new Remedy.SkipCleanup(jobId))
          + "; to run the clean-up now: "
          + words.howTo(new Remedy.RunNow(jobId));
    }
  }

  record Unreadable(long jobId) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "it is cleaning up, but what is stored of that is damaged; to give it up: "
          + words.howTo(new Remedy.SkipCleanup(jobId));
    }
  }

  record PartFailed(long jobId, String part) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "its clean-up failed at "
          + part
          + "; to try that again: "
          + words.howTo(new Remedy.Resume(jobId))
          + "; to give it up: "
          + words.howTo(new Remedy.SkipCleanup(jobId));
    }
  }

  /** The job has started, and its {@code finally} steps would be lost. */
  record FinallyToCome(long jobId) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "its finally steps have yet to run; to run them first: "
          + words.howTo(new Remedy.Abort(jobId))
          + "; to leave them out: "
          + words.howTo(new Remedy.SkipCleanup(jobId));
    }
  }

  /** The job is unfinished, and would lose the undos of steps that have begun. */
  record UndosToCome(long jobId) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "it has steps that would then never be undone; to undo them first: "
          + words.howTo(new Remedy.Undo(jobId))
          + "; to leave them as they are: "
          + words.howTo(new Remedy.Abort(jobId));
    }
  }

  /**
   * {@code inPlace} is the refused control, in the form that goes on at {@code step} all the same.
   * It is named first if the job has done children or items, which a restart would repeat.
   */
  record FinallyRan(long jobId, String step, Remedy inPlace, boolean hasFinishedWork)
      implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      String goOn = "; to go on at " + step + " all the same: " + words.howTo(inPlace);
      String restart = words.howTo(new Remedy.Restart(jobId));
      return "its finally steps have run, which may have changed what step "
          + step
          + " relies on"
          + (hasFinishedWork
              ? goOn + "; to run it from the start, which repeats all that is done: " + restart
              : "; to run it from the start: " + restart + goOn);
    }
  }

  /** {@code step} is the earliest that was undone. */
  record Undone(long jobId, String step) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "its steps were undone, back to "
          + step
          + "; to run it again from there: "
          + words.howTo(new Remedy.RestartAt(jobId, step));
    }
  }

  /** The job got past its last step, and its clean-up was then given up. */
  record NoStepLeft(long jobId) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "all its steps have run, and its clean-up was given up; to run it again: "
          + words.howTo(new Remedy.Restart(jobId));
    }
  }

  record NothingToUndo(JobState state) implements CleanupRefusal {
    @Override
    public String text(Wording words) {
      return "it is already "
          + (state == JobState.FAILED ? state : JobState.ABORTED)
          + ", and has no step left to undo";
    }
  }
}
