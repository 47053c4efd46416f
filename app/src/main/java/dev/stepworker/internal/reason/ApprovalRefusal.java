package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Optional;

/** Why a person's decision does not count, or why an approval keeps a value from being changed. */
public interface ApprovalRefusal extends Refusal {
  record NotAsked(JobState state) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "it "
          + (state == JobState.FAILED ? "has " : "is ")
          + state
          + ", and waits for no approval";
    }
  }

  /** The decision was meant for another step than the one that asks. */
  record OtherStep(String asking, String meant) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "it waits for approval at step " + asking + ", not at " + Texts.quote(meant);
    }
  }

  record AlreadyDecided(String step, boolean approved, String by, Instant at)
      implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "its step "
          + step
          + " was already "
          + (approved ? "approved" : "rejected")
          + " by "
          + by
          + " at "
          + words.time(at);
    }
  }

  record TimedOut(String step, Instant deadline) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "the time to decide on its step " + step + " ran out at " + words.time(deadline);
    }
  }

  /** The job was resumed after a rejection or a timeout, and has had no turn since. */
  record NotAskedAgainYet(String step) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "its step " + step + " has not asked again yet; it does so in the job's next turn";
    }
  }

  record NoLongerAnApproval(long jobId, String step) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "its step "
          + step
          + " is no longer an approval; let it go on with: "
          + words.howTo(new Remedy.MakeDue(jobId));
    }
  }

  record ResultOfApproval(String name, String step) implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return Texts.quote(name)
          + " is the result of the approval "
          + step
          + ", which only a decision sets";
    }
  }

  record UsedByApproval(String name, String step, Optional<Remedy.Undo> undo)
      implements ApprovalRefusal {
    @Override
    public String text(Wording words) {
      return "the approval "
          + step
          + " has used "
          + Texts.quote(name)
          + ": enqueue a new job with the right value"
          + undo.map(remedy -> ", and end this one with: " + words.howTo(remedy)).orElse("");
    }
  }
}
