package dev.stepworker.internal.reason;

import dev.stepworker.model.JobState;
import java.util.List;

/** Why a job's parent or children stand in the way of a control. */
public sealed interface FamilyRefusal extends Refusal {
  /** {@code ancestorEnded} says that an abort of the job itself would no longer reach them. */
  record UnfinishedChildren(long jobId, List<Long> children, boolean ancestorEnded)
      implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "it has unfinished children ("
          + Phrases.jobs(children)
          + "); wait for them, or first: "
          + words.howTo(new Remedy.Abort(ancestorEnded ? children.get(0) : jobId));
    }
  }

  record UnfinishedParent(long parent) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "it is a child of job "
          + parent
          + ", which is unfinished; --force deletes it all the same,"
          + " and fails the step or item that waits for it";
    }
  }

  record AncestorCleansUp(long ancestor) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "job " + ancestor + ", which it is a part of, is cleaning up; wait for that";
    }
  }

  record ChildStoppedHalfWay(long jobId, long child) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "its child, job "
          + child
          + ", was aborted half way; let that finish first: "
          + words.howTo(new Remedy.Resume(jobId));
    }
  }

  record ChildCannotResume(long child, Refusal cause) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "its child, job " + child + ", cannot be resumed: " + cause.text(words);
    }
  }

  record Replaced(long ancestor) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "a restart of job "
          + ancestor
          + " has replaced it, so its work would be done twice;"
          + " to see how that job stands: "
          + words.howTo(new Remedy.AskWhy(ancestor));
    }
  }

  record DescendantStopped(JobState own, long descendant, JobState state) implements FamilyRefusal {
    @Override
    public String text(Wording words) {
      return "it is "
          + own
          + ", but job "
          + descendant
          + ", which it waits for, is "
          + state
          + "; to resume that one: "
          + words.howTo(new Remedy.Resume(descendant));
    }
  }
}
