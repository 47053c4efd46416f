package dev.stepworker.internal.view;

import dev.stepworker.Worker;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.StepView;
import java.util.List;
import java.util.Optional;

/**
 * The controls to offer for a job. Each is tried as a dry run, so none is offered that would be
 * refused. A job whose workflow does not handle failure is spared that: its state decides.
 */
public final class JobChoices {
  private final Worker worker;
  private final JobView job;
  private final boolean handlesFailure;

  public JobChoices(Worker worker, JobView job) {
    this.worker = worker;
    this.job = job;
    handlesFailure = CleanupFormatter.handlesFailure(worker, job);
  }

  public boolean handlesFailure() {
    return handlesFailure;
  }

  /** For a control that the job's state calls for: whether its clean-up leaves that so. */
  public boolean allows(Control control) {
    return !handlesFailure || !worker.dryRun(JobFilter.id(job.id()), control).changed().isEmpty();
  }

  /** Whether a part of the clean-up has failed, and can be given up or tried again. */
  public boolean owesCleanup() {
    return handlesFailure
        && job.state() == JobState.FAILED
        && allows(new Control.AbortWithoutCleanup(""));
  }

  /** Whether it goes on only in place, and not with a plain resume. */
  public boolean needsInPlace() {
    return hasStopped() && !allows(new Control.Resume()) && allows(new Control.ResumeInPlace());
  }

  /** Whether an abort with undo would be accepted, and may find a step to undo. */
  public boolean canUndo() {
    return handlesFailure
        && job.lastTurnAt() != null
        && CleanupFormatter.workflowOf(worker, job).stream()
            .flatMap(workflow -> workflow.steps().stream())
            .anyMatch(step -> step.undo().isPresent())
        && allows(new Control.AbortAndUndo(""));
  }

  /** The steps that it can restart from after its clean-up, up to the one where it stopped. */
  public List<String> restartSteps() {
    if (!hasStopped() || job.cleanup().isEmpty()) {
      return List.of();
    }
    return job.steps().stream()
        .filter(step -> step.stage() != StepView.Stage.AHEAD)
        .map(StepView::name)
        .takeWhile(name -> allows(new Control.RestartAt(name)))
        .toList();
  }

  /** The latest step that it can restart from, if undos rule out going on where it stopped. */
  public Optional<String> restartAfterUndo() {
    return job.cleanup().stream()
            .anyMatch(part -> part.undoes() != null && !"skipped".equals(part.outcome()))
        ? restartSteps().stream().reduce((earlier, later) -> later)
        : Optional.empty();
  }

  private boolean hasStopped() {
    return job.state() == JobState.FAILED || job.state() == JobState.ABORTED;
  }
}
