package dev.stepworker.internal.engine.journal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JournalJsonTest {
  @Test
  void timesComeBackAndTheUsualOnesAreShort() {
    Instant start = Instant.ofEpochMilli(1_800_000_000_000L);
    StepTimes working = StepTimes.working(null, start, 0);
    StepTimes waiting = working.awaitingRetry(7);
    StepTimes again = StepTimes.working(waiting, start, 9);
    for (StepTimes times :
        List.of(working, waiting, again, again.finished(start.plusSeconds(1), 20))) {
      assertThat(JournalJson.read(JournalJson.write(with(times)))).isEqualTo(with(times));
    }
    assertThat(JournalJson.write(with(working.finished(start, 0))))
        .isEqualTo("{\"runs\":[{\"step\":\"a\",\"at\":1800000000000,\"end\":0}]}");
  }

  private static Journal with(StepTimes times) {
    return new Journal(List.of(StepRun.of("a").withTimes(times)), 0, null);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "plain", "a \"quote\"", "back\\slash", "two\nlines", "é 😀", "\ud800"})
  void anyErrorTextComesBackAsItWas(String error) {
    StepRun failed =
        StepRun.of("b").ended(StepOutcome.FAILED, error, new StepRun.Items(1, 2, 0, 3));
    Journal journal = new Journal(List.of(StepRun.of("a").begun("0-0", true), failed), 2, null);

    assertThat(JournalJson.read(JournalJson.write(journal))).isEqualTo(journal);
  }
}
