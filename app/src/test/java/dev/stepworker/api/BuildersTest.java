package dev.stepworker.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class BuildersTest {
  private static final Step STEP = Step.script("a", "true");

  private static void assertRefused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContaining(cause);
  }

  @Test
  void aChangedStepIsACopyThatKeepsTheRest() {
    Step changed =
        STEP.when("data.go")
            .env("A", "1")
            .dir("d")
            .shell("sh")
            .breaker(0)
            .renamedFrom("old")
            .retry(Retry.defaults())
            .giveUpAfter(Duration.ofDays(1))
            .timeout(Duration.ofSeconds(5))
            .repeatWhile("data.more");
    assertThat(changed.asLong()).isNotSameAs(changed).usingRecursiveComparison().isEqualTo(changed);
    assertThat(changed.when()).contains(new Guard.Cel("data.go"));
    assertThat(changed.env()).containsEntry("A", "1");
    assertThat(STEP).usingRecursiveComparison().isEqualTo(Step.script("a", "true"));
  }

  @Test
  void theDefaultTimeoutFollowsTheKindOfStep() {
    assertThat(STEP.timeout()).hasMinutes(10);
    assertThat(STEP.repeatWhile("true").timeout()).hasHours(24);
    assertThat(Step.sleep("a", Duration.ZERO).isLong()).isTrue();
  }

  @Test
  void theLongestRetryDelayIsByDefaultNoShorterThanTheFirst() {
    assertThat(Retry.defaults().maxDelay()).hasHours(1);
    assertThat(Retry.defaults().delay(Duration.ofHours(3)).maxDelay()).hasHours(3);
  }

  @Test
  void aStepIsFoundByItsFormerName() {
    Workflow workflow = Workflow.named("w").step(STEP.renamedFrom("old")).build();
    assertThat(workflow.step("old").map(Step::name)).contains("a");
    assertThat(workflow.step("other")).isEmpty();
  }

  @Test
  void aRefusedStepLeavesItsNamesFree() {
    Workflow.Builder builder = Workflow.named("w").step(STEP);
    assertRefused(() -> builder.step(STEP.renamedFrom("b")), "'a'");
    assertThat(builder.step(Step.script("b", "true")).build().steps()).hasSize(2);
  }

  @Test
  void badValuesAreRefusedAtTheCall() {
    Field field = Field.of("x", FieldType.INT);
    assertRefused(() -> Workflow.named("../w"), "cannot name a workflow");
    assertRefused(() -> Workflow.named("w").build(), "no steps");
    assertRefused(() -> Workflow.named("w").input(field).input(field), "two inputs");
    assertRefused(() -> Workflow.named("w").priority(Integer.MAX_VALUE), "between");
    assertRefused(() -> Step.script("a", "echo ${{ data.x }}"), "$DATA_NAME");
    assertRefused(() -> Step.sleep("a", "5m").repeatWhile("true"), "cannot have while");
    assertRefused(() -> STEP.timeout(Duration.ZERO), "longer than 0s");
    assertRefused(() -> STEP.env("A=B", ""), "environment variable");
    assertRefused(() -> Retry.defaults().maxAttempts(0), "at least 1");
    assertRefused(() -> Outcome.suspendFor(Duration.ofSeconds(-1)), "negative");
    assertRefused(() -> NewJob.of("w").at(Instant.EPOCH).delay(Duration.ZERO), "not both");
  }

  @Test
  void aChangedNewJobLeavesItsTemplateAlone() {
    NewJob template = NewJob.of("w").with("a", 1).withText("t", "x").priority(9).paused();
    NewJob job = template.with("a", null);
    assertThat(template.data()).containsEntry("a", 1);
    assertThat(job.data()).containsEntry("a", null);
    assertThat(job).usingRecursiveComparison().ignoringFields("data").isEqualTo(template);
  }
}
