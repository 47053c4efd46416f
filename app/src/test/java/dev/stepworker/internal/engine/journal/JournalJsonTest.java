package dev.stepworker.internal.engine.journal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JournalJsonTest {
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
