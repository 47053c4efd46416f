package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.ApprovalView;
import dev.stepworker.model.JobState;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A hold that no amount of waiting ends, so {@code worker run} returns when it meets one. */
public sealed interface NeedsPerson extends Hold {
  record Paused(long jobId, @Nullable String note) implements NeedsPerson {
    @Override
    public String kind() {
      return "paused";
    }

    @Override
    public String text(Wording words) {
      return (note == null ? "" : note + "; ") + words.pausedUntilResumed(jobId);
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.Resume(jobId));
    }
  }

  /**
   * The job has failed or was aborted.
   *
   * @param unresumable why a resume would be refused, if it would
   * @param remedy a resume, or the restart that the job's clean-up calls for instead
   */
  record Ended(
      JobState state,
      String note,
      Optional<NotUndone> notUndone,
      Optional<Refusal> unresumable,
      Optional<Remedy> remedy)
      implements NeedsPerson {
    @Override
    public String kind() {
      return state.toString();
    }

    @Override
    public String text(Wording words) {
      return note
          + notUndone.map(left -> "; " + left.text(words)).orElse("")
          + unresumable.map(why -> "; it cannot be resumed, as " + why.text(words)).orElse("");
    }
  }

  /**
   * The job has failed, and so has a part of its clean-up.
   *
   * @param unresumable why the clean-up cannot be tried again, if it cannot
   * @param remedy empty then, and in a list of jobs
   */
  record CleanupFailed(
      long jobId,
      String note,
      Optional<NotUndone> notUndone,
      Optional<Refusal> unresumable,
      Optional<Remedy> remedy)
      implements NeedsPerson {
    @Override
    public String kind() {
      return "cleanup";
    }

    @Override
    public String text(Wording words) {
      Optional<String> retry =
          remedy
              .map(resume -> "to try just the clean-up again: " + words.howTo(resume))
              .or(() -> unresumable.map(why -> "it cannot be tried again, as " + why.text(words)));
      String cause = note + notUndone.map(left -> "; " + left.text(words)).orElse("");
      return retry.isEmpty()
          ? cause
          : cause
              + "; "
              + retry.get()
              + "; to give it up: "
              + words.howTo(new Remedy.SkipCleanup(jobId));
    }
  }

  /** {@code obstacle} is the clean-up that stands in the way of a restart. */
  record UnreadableData(String error, Optional<Remedy> remedy, Optional<Refusal> obstacle)
      implements NeedsPerson {
    @Override
    public String kind() {
      return "unreadable";
    }

    @Override
    public String text(Wording words) {
      return note(error) + obstacle.map(why -> "; but " + why.text(words)).orElse("");
    }

    /** A turn that meets such data stores this same text as the job's reason. */
    public static String note(String error) {
      return "its stored data is unreadable ("
          + error
          + "): repair its row in the table jobs, or restart it";
    }
  }

  /**
   * The job's workflow or step is missing or broken.
   *
   * @param host the machine that found it so, if several may share the database
   */
  record BrokenDefinition(@Nullable String host, String problem) implements NeedsPerson {
    @Override
    public String kind() {
      return "definition";
    }

    @Override
    public String text(Wording words) {
      return (host == null ? "" : "on " + host + ", ") + problem;
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.Check());
    }
  }

  /** The job is in a circle, or waits for a job that is. */
  record InCircle(Circle circle) implements NeedsPerson {
    @Override
    public String kind() {
      return "circle";
    }

    @Override
    public String text(Wording words) {
      return circle.text(words);
    }
  }

  /** An {@code approve} step has asked, and nobody has decided. */
  record AwaitsApproval(long jobId, ApprovalView approval) implements NeedsPerson {
    @Override
    public String kind() {
      return "approval";
    }

    @Override
    public String text(Wording words) {
      return "waits for approval"
          + (approval.deadline() == null ? "" : " until " + words.time(approval.deadline()))
          + ": "
          + Texts.line(approval.prompt(), 500);
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.Approve(jobId, approval.fields()));
    }
  }
}
