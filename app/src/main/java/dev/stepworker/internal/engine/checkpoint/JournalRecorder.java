package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.JournalTimes;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.journal.StepTimes;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.model.JobState;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Moves a turn's job from step to step, and notes in its journal what became of each. */
public final class JournalRecorder {
  private final JobRow job;
  private final Workflow workflow;
  private final CheckpointBuffer buffer;
  private final WorkClock clock;

  public JournalRecorder(JobRow job, Workflow workflow, CheckpointBuffer buffer, WorkClock clock) {
    this.clock = clock;
    this.job = job;
    this.workflow = workflow;
    this.buffer = buffer;
  }

  /** The job's working time counts for this step or part of the clean-up from now on. */
  public void beginWork(Step step) {
    Long millis = clock.millis();
    if (millis != null) {
      StepTimes earlier = JournalTimes.of(buffer.journal(), step);
      buffer.record(
          JournalTimes.with(
              buffer.journal(), step, StepTimes.working(earlier, clock.now(), millis)));
    }
  }

  /** Notes that the step's attempt has failed, and that its next turn makes another. */
  public void awaitRetry() {
    buffer.record(withTimes(StepTimes::awaitingRetry));
  }

  private Journal withFinishedTimes() {
    return withTimes((times, millis) -> times.finished(clock.now(), millis));
  }

  /** Changes the times of the current step or part, given the job's working time. */
  private Journal withTimes(BiFunction<StepTimes, Long, StepTimes> change) {
    Step step = buffer.step();
    StepTimes times = JournalTimes.of(buffer.journal(), step);
    Long millis = clock.millis();
    return times == null || millis == null
        ? buffer.journal()
        : JournalTimes.with(buffer.journal(), step, change.apply(times, millis));
  }

  /** Notes that the step is about to make a call. */
  public void beginCall(Step step) {
    if (buffer.position().isCleaningUp()) {
      return;
    }
    StepRun run = buffer.journal().runOf(step).orElse(null);
    boolean begun = run != null && run.key() != null;
    boolean needsUndo = step.undo().isPresent() && !(run != null && run.undoable());
    if (!begun || needsUndo || (run != null && run.outcome() != null)) {
      String key = StepRun.key(job.restarts(), buffer.position().visit());
      buffer.recordCall(buffer.journal().begun(step, key));
    } else {
      buffer.confirmCall();
    }
    if (needsUndo) {
      // If the worker dies in the call, only the database can tell that there is something to undo.
      buffer.requireCheckpoint();
    }
  }

  /** Nothing can keep that call from beginning now. */
  public void confirmCall() {
    buffer.confirmCall();
  }

  /** That call is not made after all, so there is nothing of it to undo. */
  public void withdrawCall() {
    buffer.journalWithoutCall().ifPresent(buffer::record);
  }

  /** Notes how the step that the job stands at has ended. The job stays there. */
  public void endStep(StepOutcome outcome, @Nullable String error) {
    if (StepCursor.Approval.isAsked(buffer.position())) {
      buffer.addToLastCall(tx -> tx.approvals().withdraw(job.id()));
    }
    StepRun.Items items = buffer.cursor(LoopCursor.class).map(StepRun.Items::of).orElse(null);
    buffer.record(withFinishedTimes().ended(buffer.step(), outcome, error, items));
  }

  /** The same, and moves the job to the following step. */
  public void leaveStep(StepOutcome outcome, @Nullable String error) {
    endStep(outcome, error);
    List<Step> steps = workflow.steps();
    int next = steps.indexOf(buffer.step()) + 1;
    buffer.moveTo(buffer.position().arriveAt(next < steps.size() ? steps.get(next).name() : null));
  }

  /** Sends the job into its clean-up if that has a part to run, and gives whether it has. */
  public boolean beginCleanupIfAny(JobEnding ending) {
    if (ending.state() == JobState.DONE && workflow.onEnd().isEmpty()) {
      return false;
    }
    Journal journal = buffer.journal().beginCleanup(Cleanup.before(ending));
    if (CleanupOrder.next(workflow, journal).isEmpty()) {
      return false;
    }
    beginCleanup(ending);
    return true;
  }

  /** Sends the job into its clean-up, even if that has no part. */
  public void beginCleanup(JobEnding ending) {
    // A step that has aborted its job has no end of its own.
    Long millis = clock.millis();
    Journal journal =
        millis == null ? buffer.journal() : JournalTimes.stopped(buffer.journal(), millis);
    buffer.record(journal.beginCleanup(Cleanup.before(ending)));
    buffer.moveTo(buffer.position().arriveAt(Position.CLEAN_UP));
  }

  /** The part of the clean-up to run now, which it begins if need be. Empty after the last. */
  public Optional<Step> currentPart() {
    while (true) {
      Journal journal = buffer.journal();
      Optional<CleanupPart> current = journal.requireCleanup().current();
      if (current.isPresent()) {
        Optional<Step> step = CleanupOrder.stepOf(workflow, journal, current.get());
        if (step.isPresent()) {
          return step;
        }
        endLostPart(journal.undoneBy(current.get()));
        continue;
      }
      Optional<CleanupPart> next = CleanupOrder.next(workflow, journal);
      if (next.isEmpty()) {
        return Optional.empty();
      }
      buffer.record(journal.beginPart(next.get()));
      // A death must count against this part, and not against the one before.
      buffer.requireCheckpoint();
    }
  }

  public void endPart(StepOutcome outcome) {
    leavePart(withFinishedTimes().endPart(outcome, null, false));
  }

  /** A failure that is tolerated does not fail the job. */
  public void failPart(String error, boolean tolerated) {
    leavePart(withFinishedTimes().endPart(StepOutcome.FAILED, error, tolerated));
  }

  private void leavePart(Journal journal) {
    buffer.record(journal);
    buffer.moveTo(buffer.position().arriveAt(Position.CLEAN_UP));
  }

  /** A part that was taken out of the workflow is skipped, unless its whole step has gone. */
  private void endLostPart(Optional<StepRun> undone) {
    Optional<String> lost = undone.map(StepRun::step).filter(name -> workflow.step(name).isEmpty());
    if (lost.isEmpty()) {
      endPart(StepOutcome.SKIPPED);
    } else {
      failPart(
          "the workflow has no step '%s' any more: bring it back, or give its successor 'renamed-from: %s'"
              .formatted(lost.get(), lost.get()),
          false);
    }
  }
}
