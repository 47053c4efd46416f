package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Workflow;
import dev.stepworker.web.PageTestBase;
import org.junit.jupiter.api.Test;

class CleanupStepsPageTest extends PageTestBase {
  @Test
  void aWorkflowShowsItsUndosAndFinallySteps() {
    define(Workflow.named("w").step(traced("charge").undo(job -> {})).onEnd(traced("report")));
    assertThat(page("/workflows/w"))
        .containsSubsequence(
            "charge", "Undone if the job fails", "report", "Whenever the job ends");
  }

  @Test
  void aRuleShowsWhatFollowsAFailure() {
    worker()
        .rules()
        .save("r", "on: job.done\nthen: [{run: ./go, on-error: continue, undo: {run: ./back}}]");
    assertThat(page("/rules/r")).containsSubsequence("If it fails", "Undone by", "./back");
  }
}
