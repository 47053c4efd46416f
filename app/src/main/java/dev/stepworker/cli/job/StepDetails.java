package dev.stepworker.cli.job;

import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.CleanupFormatter;
import dev.stepworker.internal.view.JobChoices;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.WorkedFormatter;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobView;
import dev.stepworker.model.StepTiming;
import dev.stepworker.model.StepView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps and the clean-up in {@code status ID}. */
record StepDetails(JobView job, JobChoices choices, Instant now, DetailLines lines) {
  private static final int LONGEST_ERROR = 400;

  void addSteps() {
    List<StepView> steps = new ArrayList<>(job.steps());
    String stored = job.step();
    if (stored != null
        && job.ending() == null
        && !JobFormatter.isPastItsSteps(job)
        && steps.stream().noneMatch(step -> step.stage() == StepView.Stage.CURRENT)) {
      steps.add(new StepView(stored, false, StepView.Stage.CURRENT));
    }
    if (!steps.isEmpty()) {
      lines.heading("Steps");
    }
    for (StepView step : steps) {
      String name = step.name() + (step.isLong() ? " (long)" : "");
      if (choices.handlesFailure() && step.outcome() != null && !"done".equals(step.outcome())) {
        // The error that stopped the job has a section of its own.
        String error = step.stage() == StepView.Stage.PASSED ? step.error() : null;
        outcome(step.outcome(), name + ": " + CleanupFormatter.outcome(step));
        worked(step.timing(), false);
        cause(error);
        continue;
      }
      switch (step.stage()) {
        case PASSED -> lines.prose("  ✓ ", name, Style.PLAIN);
        case CURRENT ->
            lines.prose("  → ", name + (job.ending() == null ? attempts() : ""), Style.BOLD);
        case AHEAD -> lines.prose("  · ", name, Style.DIM);
      }
      worked(step.timing(), step.stage() == StepView.Stage.CURRENT && job.ending() == null);
    }
  }

  void addCleanup() {
    if (job.ending() != null || !job.cleanup().isEmpty()) {
      lines.heading("Clean-up");
    }
    if (job.ending() != null && job.cleanup().isEmpty()) {
      lines.prose("  ", "It waits for its turn.", Style.DIM);
    }
    for (CleanupView part : job.cleanup()) {
      String outcome = CleanupFormatter.outcome(job, part);
      String text = CleanupFormatter.name(part) + ": " + outcome;
      outcome(outcome, text + (part.outcome() == null && job.ending() != null ? attempts() : ""));
      worked(part.timing(), part.outcome() == null);
      cause(part.error());
    }
  }

  private void outcome(String outcome, String text) {
    switch (outcome) {
      case "done" -> lines.prose("  ✓ ", text, Style.PLAIN);
      case "failed" -> lines.prose("  ✗ ", text, Style.RED);
      case "undone" -> lines.prose("  ↶ ", text, Style.YELLOW);
      case "skipped" -> lines.prose("  - ", text, Style.DIM);
      default -> lines.prose("  → ", text, Style.BOLD);
    }
  }

  /** Adds a step's working time to its line. The current step has its failed attempts there. */
  private void worked(@Nullable StepTiming timing, boolean current) {
    if (timing == null) {
      return;
    }
    String text =
        WorkedFormatter.step(job, timing, current, now)
            + (timing.attempts() > 1 && !current ? " in " + timing.attempts() + " attempts" : "");
    lines.beside(text);
  }

  private void cause(@Nullable String error) {
    if (error != null) {
      lines.prose("      ", Texts.line(error, LONGEST_ERROR), Style.DIM);
    }
  }

  private String attempts() {
    return job.attempts() == 0 ? "" : ", " + Texts.count(job.attempts(), "failed attempt");
  }
}
