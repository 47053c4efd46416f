package dev.stepworker.internal.engine.query;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.CleanupPart;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepOutcome;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.journal.StepTimes;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.StepTiming;
import dev.stepworker.model.StepView;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job's steps and its clean-up, as people see them. */
record StepViews(JobRow job, Journal journal) {
  StepViews(JobRow job) {
    this(job, Journal.orEmpty(job));
  }

  /** The state that the job is heading for, while it cleans up. */
  @Nullable JobState ending() {
    return underWay().map(cleanup -> cleanup.heading().state()).orElse(null);
  }

  /** Until the first part of a clean-up begins, the job is shown where it stopped. */
  @Nullable String currentStep() {
    if (!job.position().isCleaningUp()) {
      return job.position().step();
    }
    Cleanup cleanup = journal.cleanup();
    return cleanup == null
        ? null
        : cleanup.current().map(CleanupPart::name).orElse(cleanup.heading().position().step());
  }

  /** During a clean-up, that is the error of a part's last attempt, or else the job's own. */
  @Nullable String error() {
    return Optional.ofNullable(job.position().error())
        .or(() -> underWay().map(cleanup -> cleanup.heading().position().error()))
        .orElse(null);
  }

  List<CleanupView> cleanup() {
    Cleanup cleanup = journal.cleanup();
    return cleanup == null ? List.of() : cleanup.parts().stream().map(this::view).toList();
  }

  /** Empty if the workflow is missing or broken. */
  List<StepView> steps(DefinitionResolver definitionResolver) {

    Workflow workflow;
    try {
      workflow = definitionResolver.workflow(job.workflow());
    } catch (BadInputException e) {
      return List.of();
    }
    List<Step> steps = workflow.steps();
    String name =
        (journal.cleanup() == null ? job.position() : journal.cleanup().heading().position())
            .step();
    int current =
        name == null
            ? steps.size()
            : job.startState() == StartState.NEW
                ? 0
                : workflow.step(name).map(steps::indexOf).orElse(-1);
    List<StepView> views = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      StepView.Stage stage =
          i < current
              ? StepView.Stage.PASSED
              : i == current ? StepView.Stage.CURRENT : StepView.Stage.AHEAD;
      views.add(view(steps.get(i), stage));
    }
    return views;
  }

  private StepView view(Step step, StepView.Stage stage) {
    Optional<StepRun> run = journal.runOf(step);
    StepOutcome outcome = run.map(StepRun::outcome).orElse(null);
    String error = run.map(StepRun::error).orElse(null);
    StepTiming timing = timing(run.map(StepRun::times).orElse(null));
    if (stage == StepView.Stage.CURRENT) {
      // The journal lacks a failure outside any turn, and still has one that a resume has put
      // aside.
      Cleanup cleanup = journal.cleanup();
      boolean failed =
          (cleanup == null ? job.state() : cleanup.heading().state()) == JobState.FAILED;
      Position stopped = cleanup == null ? job.position() : cleanup.heading().position();
      outcome = failed ? StepOutcome.FAILED : null;
      error = failed ? stopped.error() : null;
      timing = currentTiming(run.map(StepRun::times).orElse(null), failed);
    }
    String word =
        run.filter(StepRun::undone).isPresent() ? "undone" : Objects.toString(outcome, null);
    return new StepView(step.name(), step.isLong(), stage, word, error, timing);
  }

  /** The journal's times lag in the same ways as its outcomes do. */
  private @Nullable StepTiming currentTiming(@Nullable StepTimes times, boolean failed) {
    StepTiming timing = timing(journal.cleanup() == null ? withTurnUnderWay(times) : times);
    if (timing == null || (failed && timing.finishedAt() != null)) {
      return timing;
    }
    return new StepTiming(
        timing.startedAt(), failed ? failedAt() : null, timing.worked(), timing.attempts());
  }

  /** No checkpoint comes before a turn's first call, so the journal may not know of it yet. */
  private @Nullable StepTimes withTurnUnderWay(@Nullable StepTimes times) {
    return job.state() == JobState.RUNNING && job.worked() != null
        ? StepTimes.working(times, requireNonNull(job.lastTurnAt()), job.worked().toMillis())
        : times;
  }

  /** For a failure outside any turn. Null while the job waits for its clean-up to begin. */
  private @Nullable Instant failedAt() {
    return Stream.ofNullable(journal.cleanup())
        .flatMap(cleanup -> cleanup.parts().stream())
        .flatMap(part -> Stream.ofNullable(part.times()))
        .map(StepTimes::startedAt)
        .findFirst()
        .orElse(job.finishedAt());
  }

  private static @Nullable StepTiming timing(@Nullable StepTimes times) {
    return times == null
        ? null
        : new StepTiming(
            times.startedAt(),
            times.finishedAt(),
            Duration.ofMillis(times.millis()),
            times.attempts());
  }

  private CleanupView view(CleanupPart part) {
    return new CleanupView(
        part.name(),
        journal.undoneBy(part).map(StepRun::step).orElse(null),
        part.outcome() == null ? null : part.outcome().toString(),
        part.error(),
        timing(part.outcome() == null ? withTurnUnderWay(part.times()) : part.times()));
  }

  private Optional<Cleanup> underWay() {
    return job.state().isUnfinished() ? Optional.ofNullable(journal.cleanup()) : Optional.empty();
  }
}
