package dev.stepworker.model;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Something to do to jobs, for {@code Worker.control}. Later releases may add kinds. */
public interface Control {
  /**
   * Stops an unfinished job, and its running call, until a person resumes it. Its {@code finally}
   * steps run, but nothing is undone.
   */
  record Abort(String reason) implements Control {}

  /**
   * As {@link Abort}, and undoes the steps that have begun. It also applies to an aborted job, and
   * to one that failed only in the clean-up of an abort.
   *
   * @param reason if it is blank, a job that was aborted before keeps its reason
   * @param defaultReason what any other job then gets
   */
  record AbortAndUndo(String reason, String defaultReason) implements Control {
    /** Without a reason to fall back on. */
    public AbortAndUndo(String reason) {
      this(reason, "");
    }
  }

  /**
   * Aborts a job without its clean-up, stops a clean-up that is under way, or gives up one that has
   * failed.
   */
  record AbortWithoutCleanup(String reason) implements Control {}

  /** Holds a job at its next checkpoint. */
  record Pause() implements Control {}

  /**
   * Continues a paused, aborted or failed job where it stood, with fresh attempts. If a part of its
   * clean-up has failed, this tries the unfinished parts again instead. After any other clean-up it
   * is refused.
   */
  record Resume() implements Control {}

  /** As {@link Resume}, also if the job's {@code finally} steps have run. Refused after an undo. */
  record ResumeInPlace() implements Control {}

  /**
   * Runs a job again from its first step, with its input, as a {@link SetData} may have corrected
   * it.
   */
  record Restart() implements Control {}

  /** Runs a job again from this step, with its current data. */
  record RestartAt(String step) implements Control {}

  /**
   * Runs only the failed items of a loop again, and then puts the job back where it stood.
   *
   * @param step null for the last loop that has failed items
   * @param inPlace also if its {@code finally} steps have run, and it would then go on at a step
   */
  record RestartFailedItems(@Nullable String step, boolean inPlace) implements Control {
    /** Not in place. */
    public RestartFailedItems(@Nullable String step) {
      this(step, false);
    }
  }

  /**
   * Changes where an unfinished job stands in the queue.
   *
   * @param priority null to leave it
   * @param at the new due time; null to leave it
   * @param now makes it due at once, and ahead of all others for one turn
   */
  record Set(@Nullable Integer priority, @Nullable Instant at, boolean now) implements Control {}

  /**
   * Corrects the data of a job that is not running. The values are checked as inputs are. A
   * corrected input also holds after a {@link Restart}. It is refused for an approval's result, and
   * for a name that a lock, or an approval that the job has reached, has used.
   *
   * @param by who corrects it, for the job's log
   * @param values Java or JSON values, by name
   * @param texts values as a person typed them, each read as the type of its name
   */
  record SetData(
      String by, Map<String, ? extends @Nullable Object> values, Map<String, String> texts)
      implements Control {
    /** Without texts. */
    public SetData(String by, Map<String, ? extends @Nullable Object> values) {
      this(by, values, Map.of());
    }
  }

  /**
   * Approves what a job asks. It is refused unless the job waits for an approval that nobody has
   * decided on. The job goes on in its next turn.
   *
   * @param by who decides
   * @param values the approval's fields, as Java or JSON values
   * @param texts fields as a person typed them, each read as its declared type
   * @param step the step that the decision is meant for; null for whichever asks
   */
  record Approve(
      String by,
      Map<String, ? extends @Nullable Object> values,
      Map<String, String> texts,
      @Nullable String step)
      implements Control {
    /** Without texts, for whichever step asks. */
    public Approve(String by, Map<String, ? extends @Nullable Object> values) {
      this(by, values, Map.of(), null);
    }
  }

  /**
   * Rejects what a job asks, which fails its step without retries. It is refused when {@link
   * Approve} would be.
   *
   * @param by who decides
   * @param step the step that the decision is meant for; null for whichever asks
   */
  record Reject(String by, @Nullable String reason, @Nullable String step) implements Control {
    /** For whichever step asks. */
    public Reject(String by, @Nullable String reason) {
      this(by, reason, null);
    }
  }

  /**
   * Removes a job that is not running, with its log.
   *
   * @param force also if others depend on it; those that still wait for it are paused
   */
  record Delete(boolean force) implements Control {}
}
