package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The crash test of jobs that fail, are aborted, and clean up. */
@Timeout(120)
class CleanupCrashTest {
  private static final String SAFE =
      "grep -qs $WORKER_IDEMPOTENCY_KEY out || echo $WORKER_STEP $WORKER_IDEMPOTENCY_KEY >> out";
  private static final String UNSAFE = "echo $WORKER_STEP >> out";
  private static final CrashTest.Scenario ONE_JOB = test -> test.enqueue(NewJob.of("w"));

  private static Workflow.Builder order(String refund, Step last) {
    return Workflow.named("w")
        .retry(Retry.defaults().maxAttempts(1))
        .step(Step.script("charge", SAFE).undo(Step.script("refund", refund)))
        .step(Step.script("ship", "exit 1").asLong())
        .onEnd(last);
  }

  private static CrashTest crashTest(Workflow.Builder workflow) {
    return CrashTest.of(TestWorker.builder().workflow(workflow.build()))
        .observe("out", test -> test.lines("out"));
  }

  @Test
  void aSafeCleanupPassesACrashBeforeAndAfterEachPart() {
    assertThat(crashTest(order(SAFE, Step.script("tell", SAFE))).run(ONE_JOB)).isEqualTo(5);
  }

  @Test
  void aCrashLetsNoOtherJobTakeTheLock() {
    CrashTest.Scenario twoJobs =
        test -> {
          test.enqueue(NewJob.of("w"));
          test.enqueue(NewJob.of("w"));
          test.runToEnd();
          assertThat(test.lines("out"))
              .map(line -> line.substring(0, line.indexOf(' ')))
              .containsExactly("charge", "refund", "tell", "charge", "refund", "tell");
        };
    assertThat(crashTest(order(SAFE, Step.script("tell", SAFE)).lock("till")).run(twoJobs))
        .isEqualTo(10);
  }

  @Test
  void anUndoThatIsNotSafeToRepeatIsCaught() {
    assertThatThrownBy(() -> crashTest(order(UNSAFE, Step.script("tell", SAFE))).run(ONE_JOB))
        .hasMessageContainingAll("after clean-up step 'refund'", "\"refund\",\"refund\"");
  }

  @Test
  void soIsAFinallyStepAfterAnAbort() {
    CrashTest.Scenario abort =
        test -> {
          long id = test.enqueue(NewJob.of("w"));
          test.tick();
          test.worker().control(JobFilter.id(id), new Control.Abort(""));
        };
    assertThatThrownBy(() -> crashTest(order(SAFE, Step.script("tell", UNSAFE))).run(abort))
        .hasMessageContainingAll("after clean-up step 'tell'", "\"tell\",\"tell\"");
  }

  @Test
  void aPartThatFailsWhenRepeatedIsCaughtThoughTheJobToleratesIt() {
    Step last = Step.script("mark", "mkdir made").onError(OnError.CONTINUE);
    assertThatThrownBy(() -> crashTest(order(SAFE, last)).run(ONE_JOB))
        .hasMessageContainingAll("job 1 (w) > cleanup", "mark: done", "mark: failed");
  }
}
