package dev.stepworker.internal.engine.journal;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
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
    Optional<StepRun> run = journal.runOf(step);
    Map<String, @Nullable Object> values =
        run.map(found -> ofRun(found, journal.cleanup()))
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

  private static Map<String, @Nullable Object> ofRun(StepRun run, @Nullable Cleanup cleanup) {
    if (run.outcome() != null) {
      return result(run.outcome(), run.error());
    }
    // The run was cut short by the job's end, or else release 0.1.0 ran it and the job went on.
    return cleanup != null && run.step().equals(cleanup.heading().position().step())
        ? result(StepOutcome.FAILED, cleanup.heading().error())
        : result(StepOutcome.DONE, null);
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
