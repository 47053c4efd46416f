package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RangeTest extends EngineTestBase {
  private static final Source UP_TO_N = Source.range("1", "${{ data.n }}", "1");

  @ParameterizedTest
  @CsvSource({
    "1, 3, 1, 1 2 3",
    "5, 5, -1, 5",
    "3, -4, -3, 3 0 -3",
    "2, 1, 1, ''",
    "9223372036854775806, 9223372036854775807, 1, 9223372036854775806 9223372036854775807",
    "9223372036854775807, -9223372036854775808, -9223372036854775808, 9223372036854775807 -1"
  })
  void bothEndsAreIncluded(long from, long to, long by, String numbers) {
    define(
        "w",
        Step.forEach("each", Source.range(from, to, by), (job, item) -> trace.add(item.text())));
    JobView job = worker().run(enqueue("w"));
    assertThat(job.state()).isEqualTo(JobState.DONE);
    assertThat(String.join(" ", trace)).isEqualTo(numbers);
  }

  @Test
  void theEndStaysWhereItWasWhenTheDataChanges() {
    define(
        "w",
        Step.forEach("each", UP_TO_N, (job, item) -> job.data().set("n", item.value())).batch(500));
    JobView job = worker().run(enqueue(NewJob.of("w").with("n", "2500")));
    assertThat(job.data()).containsEntry("n", 2500L);
    assertThat(job.progress().done()).isEqualTo(2500);
  }

  @Test
  void aHugeRangeStartsAtOnceAndKnowsItsTotal() {
    define(
        "w",
        Step.of("each", job -> job.item().as(Long.class) < 3 ? Outcome.done() : Outcome.suspend())
            .forEach(UP_TO_N));
    long id = enqueue(NewJob.of("w").with("n", Long.MAX_VALUE));
    tick();
    assertThat(job(id).progress().done()).isEqualTo(2);
    assertThat(job(id).progress().total()).isEqualTo(Long.MAX_VALUE);
    assertThat(new Progress(2, Long.MAX_VALUE, 0, Duration.ofSeconds(1)).timeLeft()).isEmpty();
  }

  @Test
  void anEndThatIsNoWholeNumberFailsTheJobWithoutRetries() {
    define("w", traced("each").forEach(UP_TO_N));
    long id = enqueue(NewJob.of("w").with("n", "many"));
    tick();
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(job(id).error()).contains("the range's 'to': 'many' is not a whole number");
  }
}
