package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
  @Property(seed = "17", tries = 300)
  void aFormattedDurationReadsBackExactly(
      @ForAll @LongRange(max = 36_500 * 86_400_000L) long millis) {
    assertThat(Durations.parse(Durations.format(Duration.ofMillis(millis))).toMillis())
        .isEqualTo(millis);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0ms",
    "999, 999ms",
    "1000, 1.0s",
    "1450, 1.5s",
    "9960, 10s",
    "59600, 1m",
    "72000, 1m 12s",
    "7815000, 2h 10m",
    "90000000, 1d 1h"
  })
  void elapsedTimeIsShort(long millis, String text) {
    assertThat(Durations.elapsed(Duration.ofMillis(millis))).isEqualTo(text);
  }

  @Test
  void unitsAddUp() {
    assertThat(Durations.parse("1w 1.5h 5ms"))
        .isEqualTo(Duration.ofDays(7).plusMinutes(90).plusMillis(5));
    assertThat(Durations.roughly(Duration.ofSeconds(7815))).isEqualTo("2h10m");
  }

  @Test
  void aNegativeDurationKeepsItsSign() {
    assertThat(Durations.format(Duration.ofSeconds(-90))).isEqualTo("-1m30s");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "5", "-5s", "5 minutes", "1h30", "9999999999999d"})
  void whatIsNoDurationIsRefused(String text) {
    assertThatThrownBy(() -> Durations.parse(text)).isInstanceOf(BadInputException.class);
  }
}
