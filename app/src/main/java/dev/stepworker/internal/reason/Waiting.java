package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A hold that lasts until a time comes or something happens. */
public sealed interface Waiting extends Hold {
  /** Another job, which the components describe, must be done first. */
  record Dependency(long jobId, String workflow, JobState state, Optional<Remedy> remedy)
      implements Waiting {
    @Override
    public String kind() {
      return "dependency";
    }

    @Override
    public String text(Wording words) {
      String verb = state == JobState.FAILED ? "has " : "is ";
      return "waits for job " + jobId + " (" + workflow + "), which " + verb + state;
    }
  }

  /**
   * The job runs its undos and {@code finally} steps, or waits to.
   *
   * @param delay in a list of jobs, which has one reason for each, what the clean-up waits for
   * @param stop loses the rest of the clean-up, so it is never offered as the remedy
   */
  record CleaningUp(
      JobState heading, boolean begun, Optional<JobHold> delay, Optional<Remedy.SkipCleanup> stop)
      implements Waiting {
    @Override
    public String kind() {
      return "cleanup";
    }

    @Override
    public String text(Wording words) {
      String after =
          switch (heading) {
            case FAILED -> "a failure";
            case ABORTED -> "an abort";
            default -> "its last step";
          };
      return (begun ? "cleaning up after " : "has yet to clean up after ")
          + after
          + delay.map(held -> "; " + held.text(words)).orElse("")
          + stop.map(skip -> "; to leave the clean-up unfinished: " + words.howTo(skip)).orElse("");
    }
  }

  /**
   * The job waits for its children.
   *
   * @param unfinished how many are in each state. Empty if only further descendants are left
   * @param toStop whether the job is ending, and waits only until they have ended too
   */
  record Children(Map<JobState, Long> unfinished, boolean toStop) implements Waiting {
    @Override
    public String kind() {
      return "children";
    }

    @Override
    public String text(Wording words) {
      long total = unfinished.values().stream().mapToLong(Long::longValue).sum();
      String whom =
          total == 0 ? "its child jobs" : total == 1 ? "its child job" : total + " child jobs";
      long paused = unfinished.getOrDefault(JobState.PAUSED, 0L);
      String note =
          paused == 0 ? "" : total == 1 ? ", which is paused" : " (" + paused + " paused)";
      return "waits for " + whom + (toStop ? " to end" : "") + note;
    }
  }

  /**
   * The job belongs to a backfill, whose jobs run one at a time.
   *
   * @param unfinished the job of its workflow that must end before the next one starts
   * @param paused whether that job is paused
   * @param ahead how many backfilled jobs and queued occurrences go before this one
   */
  record BackfillTurn(@Nullable Long unfinished, boolean paused, int ahead) implements Waiting {
    @Override
    public String kind() {
      return "backfill";
    }

    @Override
    public String text(Wording words) {
      String text = "waits for its turn in a backfill";
      if (unfinished == null) {
        return text
            + (ahead == 0 ? ", and is next" : ", behind " + Texts.count(ahead, "other run"));
      }
      return text
          + ", behind job "
          + unfinished
          + (paused ? " (paused)" : "")
          + (ahead == 0 ? "" : " and " + ahead + " more");
    }

    @Override
    public Optional<Remedy> remedy() {
      return paused && unfinished != null
          ? Optional.of(new Remedy.Resume(unfinished))
          : Optional.empty();
    }
  }

  /** A call from an earlier turn is still being ended. */
  record Stopping() implements Waiting {
    @Override
    public String kind() {
      return "stopping";
    }

    @Override
    public String text(Wording words) {
      return "its last call has not stopped yet";
    }
  }

  /** The job runs, and has been asked to pause. */
  record Pausing(long jobId) implements Waiting {
    @Override
    public String kind() {
      return "pausing";
    }

    @Override
    public String text(Wording words) {
      return "pauses at its next checkpoint";
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.Resume(jobId));
    }
  }

  /** The job is to start later, or sleeps. */
  record NotDue(long jobId, @Nullable String note, Instant until) implements Waiting {
    @Override
    public String kind() {
      return "time";
    }

    @Override
    public String text(Wording words) {
      return (note == null ? "waits" : note) + " until " + words.time(until);
    }

    @Override
    public Optional<Instant> clearsAt() {
      return Optional.of(until);
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.MakeDue(jobId));
    }
  }

  record RetryNotDue(long jobId, LastTurn attempt, Instant until) implements Waiting {
    @Override
    public String kind() {
      return "retry";
    }

    @Override
    public String text(Wording words) {
      return attempt.text(words) + "; retry at " + words.time(until);
    }

    @Override
    public Optional<Instant> clearsAt() {
      return Optional.of(until);
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.MakeDue(jobId));
    }
  }

  /** A {@code wait-for} step has not had its event. */
  record AwaitsEvent(
      String note,
      @Nullable String condition,
      @Nullable Instant failsAt,
      Optional<Remedy.Emit> emit)
      implements Waiting {
    @Override
    public String kind() {
      return "event";
    }

    @Override
    public String text(Wording words) {
      String text = note;
      if (condition != null) {
        text += " with " + Phrases.excerpt(condition.strip());
      }
      if (failsAt != null) {
        text += ", and fails at " + words.time(failsAt);
      }
      List<String> madeUp = emit.map(Remedy.Emit::madeUp).orElse(List.of());
      if (!madeUp.isEmpty()) {
        text += "; the event also needs a value of your choice for " + String.join(", ", madeUp);
      }
      return text;
    }

    @Override
    public Optional<Remedy> remedy() {
      return emit.map(Remedy.class::cast);
    }
  }
}
