package dev.stepworker.internal.engine.call;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepResults;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How far a job had come when a call began: its attempt, its earlier steps, and its ending. */
record JobStanding(RunningJob job, Position position, Journal journal) {
  int attempt() {
    return position.attempts() + 1;
  }

  boolean isRetry() {
    return position.attempts() > 0
        || (job.row().crashes() > 0 && job.row().position().visit() == position.visit());
  }

  /** The ending that the job is heading for. Empty unless it is in its clean-up. */
  Optional<JobEnding> heading() {
    return position.isCleaningUp()
        ? Optional.of(journal.requireCleanup().heading())
        : Optional.empty();
  }

  /**
   * What expressions see as {@code job}.
   *
   * @param running the call's {@code step}, or the one of its {@code do} that runs now
   */
  Map<String, @Nullable Object> jobValues(Step step, Step running) {
    Map<String, @Nullable Object> values = Scopes.job(job.row(), position);
    if (!running.equals(step)) {
      values.put("step", running.name());
    }
    heading()
        .ifPresent(
            ending -> {
              values.put("step", step.name());
              values.put("outcome", ending.state().toString());
              values.put("error", ending.error());
            });
    return values;
  }

  /** What expressions see as {@code steps}. */
  Map<String, @Nullable Object> stepResults() {
    return StepResults.of(job.workflow(), journal);
  }

  Data resultOf(String stepName) {
    Map<String, @Nullable Object> results = stepResults();
    if (!results.containsKey(stepName)) {
      throw new BadInputException(
          "the workflow has no step "
              + Texts.quote(stepName)
              + Names.didYouMean(stepName, List.copyOf(results.keySet())));
    }
    return new JobData(Json.object(results.get(stepName)));
  }
}
