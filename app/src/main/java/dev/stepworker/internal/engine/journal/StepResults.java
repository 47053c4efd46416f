package dev.stepworker.internal.engine.journal;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.job.Position;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What expressions see as {@code steps}. A step that the job has not come to counts as skipped. */
public final class StepResults {
  private StepResults() {}

  public static Map<String, @Nullable Object> of(Workflow workflow, Journal journal) {
    Map<String, @Nullable Object> steps = new LinkedHashMap<>();
    workflow.steps().forEach(step -> steps.put(step.name(), ofStep(step, journal)));
    workflow.onEnd().forEach(step -> steps.put(step.name(), ofFinally(step, journal.cleanup())));
    return steps;
  }

  private static Map<String, @Nullable Object> ofStep(Step step, Journal journal) {
    Optional<StepRun> run =
        cutShort(step, journal)
            .or(() -> journal.runOf(step).filter(found -> !found.hasOnlyTimes()));
    // A run without an outcome has not succeeded.
    Map<String, @Nullable Object> values =
        run.map(
                found ->
                    result(requireNonNullElse(found.outcome(), StepOutcome.FAILED), found.error()))
            .orElseGet(() -> result(StepOutcome.SKIPPED, null));
    if (step.source().isPresent()) {
      StepRun.Items items = run.map(StepRun::items).orElse(new StepRun.Items(0, 0, 0, 0));
      values.put("done", items.done());
      values.put("failed", items.failed());
      values.put("skipped", items.skipped());
      values.put("total", items.total());
    }
    return values;
  }

  /**
   * The step at which the job has stopped counts as failed. After an abort or a worker's death, no
   * turn has noted that in the journal.
   */
  private static Optional<StepRun> cutShort(Step step, Journal journal) {
    Cleanup cleanup = journal.cleanup();
    if (cleanup == null) {
      return Optional.empty();
    }
    Position stopped = cleanup.heading().position();
    return Optional.ofNullable(stopped.step())
        .map(StepRun::of)
        .filter(run -> run.isOf(step))
        .map(
            run ->
                run.ended(
                    StepOutcome.FAILED,
                    cleanup.heading().error(),
                    StepCursor.of(stopped, LoopCursor.class).map(StepRun.Items::of).orElse(null)));
  }

  private static Map<String, @Nullable Object> ofFinally(Step step, @Nullable Cleanup cleanup) {
    for (CleanupPart part : cleanup == null ? List.<CleanupPart>of() : cleanup.parts()) {
      if (CleanupOrder.isOf(part, step) && part.outcome() != null) {
        return result(part.outcome(), part.error());
      }
    }
    return result(StepOutcome.SKIPPED, null);
  }

  private static Map<String, @Nullable Object> result(StepOutcome outcome, @Nullable String error) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("outcome", outcome.toString());
    values.put("error", error);
    return values;
  }
}
