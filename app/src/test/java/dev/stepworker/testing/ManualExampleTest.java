package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The examples of docs/testing.md. */
class ManualExampleTest {
  @Test
  void aReminderGoesOutAfterThreeDays() {
    String remind =
        """
        steps:
          - {name: wait, sleep: 3d}
          - {name: send, run: 'echo "$DATA_TO" >> sent.txt'}
        """;
    try (TestWorker test = TestWorker.builder().file("workflows/remind.yaml", remind).open()) {
      long id = test.enqueue(NewJob.of("remind").with("to", "ada"));
      test.tick();
      assertThat(test.lines("sent.txt")).isEmpty();

      test.clock().advance(Duration.ofDays(3));
      test.tick();
      assertThat(test.job(id).state()).isEqualTo(JobState.DONE);
      assertThat(test.lines("sent.txt")).containsExactly("ada");
    }
  }

  /** A fake of a payment service, which drops a request whose key it has seen. */
  private final Map<String, String> charges = new LinkedHashMap<>();

  private void crashTest(Function<Job, String> key) {
    Step charge =
        Step.instant("charge", job -> charges.putIfAbsent(key.apply(job), job.item().text()))
            .forEach(Source.list(List.of("ada", "bob")));
    CrashTest.of(TestWorker.builder().workflow(Workflow.named("bill").step(charge).build()))
        .observe("charges", test -> charges.values())
        .run(
            test -> {
              charges.clear();
              assertThat(test.run(NewJob.of("bill")).state()).isEqualTo(JobState.DONE);
            });
  }

  @Test
  void aNewKeyForEachCallChargesTwice() {
    assertThatThrownBy(() -> crashTest(job -> UUID.randomUUID().toString()))
        .hasMessage(
            """
            a crash at checkpoint 2 of 3 changed the end: job 1 (bill), after step 'charge', item 1 'ada'
              observed 'charges'
                expected: ["ada","bob"]
                actual:   ["ada","ada","bob"]\
            """);
  }

  @Test
  void theIdempotencyKeyChargesOnce() {
    crashTest(Job::idempotencyKey);
  }

  @Test
  void theManualShowsThisCode() throws IOException {
    String code =
        Files.readString(
            Path.of("app/src/test/java/dev/stepworker/testing/ManualExampleTest.java"));
    List<String> blocks =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(Path.of("app/docs/testing.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(blocks)
        .hasSize(2)
        .allSatisfy(block -> assertThat(code).containsIgnoringWhitespaces(block));
  }
}
