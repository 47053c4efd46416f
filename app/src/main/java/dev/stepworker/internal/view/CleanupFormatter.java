package dev.stepworker.internal.view;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.StepView;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The phrases for a job's clean-up, and for the steps that failed without stopping it. */
public final class CleanupFormatter {
  private CleanupFormatter() {}

  /** Such as {@code start}, or {@code undo charge}. */
  public static String name(CleanupView part) {
    return part.undoes() == null ? part.name() : "undo " + part.undoes();
  }

  /** Empty unless the job is cleaning up, and has begun a part. */
  public static Optional<CleanupView> currentPart(JobView job) {
    return job.cleanup().stream()
        .filter(part -> job.ending() != null && part.outcome() == null)
        .findFirst();
  }

  /** Such as {@code done}, or {@code under way}. */
  public static String outcome(JobView job, CleanupView part) {
    return requireNonNullElse(part.outcome(), job.ending() == null ? "stopped" : "under way");
  }

  /** Such as {@code failed, then undone}. Empty if the step has no outcome. */
  public static String outcome(StepView step) {
    if (wasLetPass(step) && "failed".equals(step.outcome())) {
      return "failed, and the job went on";
    }
    return "undone".equals(step.outcome()) && step.error() != null
        ? "failed, then undone"
        : requireNonNullElse(step.outcome(), "");
  }

  /** Such as {@code undo charge (done), start (failed)}. */
  public static String parts(JobView job) {
    return job.cleanup().stream()
        .map(part -> name(part) + " (" + outcome(job, part) + ")")
        .collect(Collectors.joining(", "));
  }

  /** Such as {@code step notify failed}. Empty unless one has under {@code on-error: continue}. */
  public static String failedSteps(JobView job) {
    Stream<String> steps =
        job.steps().stream().filter(CleanupFormatter::wasLetPass).map(StepView::name);
    // In a job that is done, a part can only have failed under that same key.
    Stream<String> parts =
        job.cleanup().stream()
            .filter(part -> job.state() == JobState.DONE && part.error() != null)
            .map(CleanupView::name);
    List<String> names = Stream.concat(steps, parts).toList();
    return names.isEmpty()
        ? ""
        : (names.size() == 1 ? "step " : "steps ") + String.join(", ", names) + " failed";
  }

  /**
   * Whether the job's workflow has {@code finally}, {@code undo} or a step that may fail, or the
   * job has skipped an approval. Only then are the steps shown with their outcomes.
   */
  public static boolean handlesFailure(Worker worker, JobView job) {
    return job.ending() != null
        || !job.cleanup().isEmpty()
        || job.steps().stream().anyMatch(CleanupFormatter::wasLetPass)
        || workflowOf(worker, job)
            .filter(workflow -> handlesFailure(workflow) || skippedApproval(workflow, job))
            .isPresent();
  }

  private static boolean skippedApproval(Workflow workflow, JobView job) {
    return job.steps().stream()
        .filter(step -> "skipped".equals(step.outcome()))
        .flatMap(step -> workflow.step(step.name()).stream())
        .anyMatch(step -> step.body() instanceof Body.Approve);
  }

  /** Empty if it is missing or broken. */
  public static Optional<Workflow> workflowOf(Worker worker, JobView job) {
    try {
      return Optional.of(worker.workflow(job.workflow()));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static boolean handlesFailure(Workflow workflow) {
    return !workflow.onEnd().isEmpty()
        || workflow.steps().stream()
            .anyMatch(
                step ->
                    step.undo().isPresent()
                        || (step.onError() == OnError.CONTINUE && step.source().isEmpty()));
  }

  private static boolean wasLetPass(StepView step) {
    return step.stage() == StepView.Stage.PASSED && step.error() != null;
  }
}
