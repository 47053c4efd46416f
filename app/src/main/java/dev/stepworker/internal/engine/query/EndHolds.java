package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.control.ControlPlanner;
import dev.stepworker.internal.engine.control.OwedUndos;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.reason.CleanupRefusal;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the holds of a job that has ended or is cleaning up. It asks the {@link ControlPlanner}
 * about each command, so it names none that would be refused.
 */
record EndHolds(EngineContext context, Tx tx, WaitExplainer.Detail detail) {
  /** For a job that has failed or was aborted. */
  Hold ofEnded(JobRow job) {
    String note = requireNonNullElse(job.reason(), "");
    Optional<Refusal> unresumable =
        isFull() ? refusal(job, new Control.Resume()) : Optional.empty();
    Optional<Remedy> remedy = isFull() ? wayOn(job) : Optional.empty();
    Optional<NotUndone> notUndone =
        isFull() ? new OwedUndos(context, tx).of(job) : Optional.empty();
    Cleanup cleanup = Journal.orEmpty(job).cleanup();
    if (cleanup == null || !cleanup.needsRetry()) {
      return new NeedsPerson.Ended(job.state(), note, notUndone, unresumable, remedy);
    }
    // The note names the failed parts after the job's own error, where a list may cut them off.
    String lead = cleanup.heading().error() == null ? "" : "clean-up unfinished: ";
    return new NeedsPerson.CleanupFailed(job.id(), lead + note, notUndone, unresumable, remedy);
  }

  /** Puts an unfinished job's clean-up, if it is in one, before its other holds. */
  List<JobHold> withCleanup(JobRow job, List<JobHold> others) {
    Cleanup cleanup = job.position().isCleaningUp() ? Journal.orEmpty(job).cleanup() : null;
    if (cleanup == null) {
      return others;
    }
    Hold cleaningUp =
        new Waiting.CleaningUp(
            cleanup.heading().state(),
            job.state() == JobState.RUNNING || cleanup.current().isPresent(),
            isFull() ? Optional.empty() : others.stream().findFirst(),
            isFull() ? Optional.of(new Remedy.SkipCleanup(job.id())) : Optional.empty());
    return Stream.concat(Stream.of(new JobHold(job.id(), cleaningUp)), others.stream()).toList();
  }

  /**
   * The command that has a paused, aborted or failed job go on. After {@code finally} steps that is
   * a restart, since only a person can tell whether a resume in place is safe. But a restart is
   * never the advice where it would repeat done children or items.
   */
  Optional<Remedy> wayOn(JobRow job) {
    Refusal refusal = refusal(job, new Control.Resume()).orElse(null);
    if (refusal == null) {
      return Optional.of(new Remedy.Resume(job.id()));
    } else if (refusal instanceof CleanupRefusal.FinallyRan ran && ran.hasFinishedWork()) {
      return refusal(job, new Control.ResumeInPlace()).isEmpty()
          ? Optional.of(ran.inPlace())
          : Optional.empty();
    } else if (refusal instanceof CleanupRefusal.Undone undone
        && refusal(job, new Control.RestartAt(undone.step())).isEmpty()) {
      return Optional.of(new Remedy.RestartAt(job.id(), undone.step()));
    }
    return refusal instanceof CleanupRefusal && refusal(job, new Control.Restart()).isEmpty()
        ? Optional.of(new Remedy.Restart(job.id()))
        : Optional.empty();
  }

  Optional<Refusal> refusal(JobRow job, Control control) {
    try {
      return new ControlPlanner(context, tx, job).refusalOf(control);
    } catch (BadInputException e) {
      return Optional.of(new Refusal.UnfitDefinition(Texts.cause(e)));
    }
  }

  private boolean isFull() {
    return detail == WaitExplainer.Detail.FULL;
  }
}
