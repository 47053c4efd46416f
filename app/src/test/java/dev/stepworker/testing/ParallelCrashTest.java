package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobState;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The crash test of parallel loops and of child jobs. */
@Timeout(120)
class ParallelCrashTest {
  private static final Source THREE = Source.list(List.of(1, 2, 3));
  private static final Step DOUBLE =
      Step.instant("double", job -> job.data().set("twice", 2 * job.data().getLong("n")));

  private static Workflow workflow(String name, Step... steps) {
    Workflow.Builder workflow = Workflow.named(name);
    Arrays.stream(steps).forEach(workflow::step);
    return workflow.build();
  }

  private static Step fan(String child) {
    return Step.workflow("fan", child, Map.of("n", "${{ item }}"))
        .forEach(THREE)
        .parallel(2)
        .collect("all");
  }

  @Test
  void childrenAreCreatedOnceAndTheParentGoesOnOnce() {
    TestWorker.Builder family =
        TestWorker.builder()
            .workflow(
                workflow(
                    "w",
                    fan("middle").rate(2, Duration.ofHours(1)),
                    Step.instant("join", job -> job.emit(NewEvent.of("joined")))))
            .workflow(
                workflow(
                    "middle",
                    Step.workflow("one", "leaf", Map.of("n", "${{ data.n }}")).saveAs("leaf")))
            .workflow(workflow("leaf", DOUBLE))
            .file("events/joined.yaml", "label: Joined");
    int checkpoints =
        CrashTest.of(family)
            .run(
                test -> {
                  test.run(NewJob.of("w"));
                  assertThat(test.jobs()).hasSize(7).allMatch(job -> job.state() == JobState.DONE);
                  assertThat(test.events())
                      .filteredOn(event -> event.name().equals("joined"))
                      .hasSize(1);
                });
    assertThat(checkpoints).isGreaterThan(10);
  }

  @Test
  void aFamilyThatGivesUpCleansUpInOrder() {
    String note =
        "grep -qs $WORKER_IDEMPOTENCY_KEY out || echo $WORKER_STEP $WORKER_IDEMPOTENCY_KEY >> out";
    TestWorker.Builder family =
        TestWorker.builder()
            .workflow(
                Workflow.named("w")
                    .step(fan("leaf").giveUpAfter(Duration.ofHours(1)))
                    .onEnd(Step.script("last", note))
                    .build())
            .workflow(
                Workflow.named("leaf")
                    .step(Step.sleep("nap", Duration.ofDays(1)))
                    .onEnd(Step.script("end", note))
                    .build());
    CrashTest.of(family)
        .run(
            test -> {
              assertThat(test.run(NewJob.of("w")).state()).isEqualTo(JobState.FAILED);
              assertThat(test.lines("out"))
                  .map(line -> line.substring(0, line.indexOf(' ')))
                  .containsExactly("end", "end", "last");
            });
  }

  @Test
  void aChildsStepThatIsNotSafeToRepeatIsCaught() {
    TestWorker.Builder family =
        TestWorker.builder()
            .workflow(workflow("w", fan("leaf")))
            .workflow(workflow("leaf", Step.script("pay", "echo $DATA_N >> out")));
    assertThatThrownBy(
            () ->
                CrashTest.of(family)
                    .observe("out", test -> test.lines("out"))
                    .run(test -> test.run(NewJob.of("w"))))
        .hasMessageContaining("job 2 (leaf), after step 'pay'");
  }

  @Test
  void aParallelLoopPassesOnlyIfItsItemsAreSafeToRepeat() {
    assertThat(crashLoop("grep -qs $ITEM out || echo $ITEM >> out")).isGreaterThan(2);
    assertThatThrownBy(() -> crashLoop("echo $ITEM >> out"))
        .hasMessageContainingAll("changed the end", "after step 'each'");
  }

  private static int crashLoop(String script) {
    return CrashTest.of(
            TestWorker.builder()
                .workflow(workflow("w", Step.script("each", script).forEach(THREE).parallel(2))))
        .observe("out", test -> test.lines("out"))
        .run(test -> test.run(NewJob.of("w")));
  }
}
