package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Approvals in the test kit. */
class ApprovalKitTest {
  private static TestWorker.Builder home(Step ask) {
    return TestWorker.builder()
        .workflow(
            Workflow.named("w")
                .step(Step.sleep("settle", Duration.ofHours(1)))
                .step(ask.saveAs("decision"))
                .step(Step.instant("ship", job -> job.data().set("shipped", true)))
                .build());
  }

  private static Step ask() {
    return Step.approve("ask", "Ship it?").timeout(Duration.ofDays(3));
  }

  @Test
  void noCrashLosesOrRepeatsAQuestionOrADecision() {
    CrashTest.of(home(ask()))
        .run(
            test -> {
              long approved = test.enqueue(NewJob.of("w"));
              long rejected = test.enqueue(NewJob.of("w"));
              long forgotten = test.enqueue(NewJob.of("w"));
              assertThat(test.runToApproval(approved).prompt()).isEqualTo("Ship it?");
              test.approve(approved, Map.of());
              test.runToApproval(rejected);
              test.reject(rejected, "no");
              test.runToEnd();
              assertThat(test.job(approved).data()).containsKey("shipped");
              assertThat(test.job(rejected).error()).isEqualTo("rejected by test: no");
              assertThat(test.job(forgotten).error()).isEqualTo("nobody decided within 3d");
              assertThat(test.events()).hasSize(3);
            });
  }

  @Test
  void aTestFailsIfTheJobDoesNotAskOrNobodyDecides() {
    try (TestWorker test = home(ask().when("false")).open()) {
      long id = test.enqueue(NewJob.of("w"));
      assertThatThrownBy(() -> test.runToApproval(id)).hasMessageContaining("without asking");
      assertThatThrownBy(() -> test.approve(id, Map.of()))
          .hasMessageContaining("waits for no approval");
    }
    try (TestWorker test = home(Step.approve("ask", "Ship it?")).open()) {
      assertThatThrownBy(() -> test.run(NewJob.of("w")))
          .hasMessageContainingAll("can never end", "waits for approval: Ship it?");
    }
  }
}
