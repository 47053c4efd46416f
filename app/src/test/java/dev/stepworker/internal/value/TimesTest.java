package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  @ParameterizedTest
  @CsvSource({
    "2027-03-01,2027-02-28T23:00:00Z",
    "2027-07-01 09:00,2027-07-01T07:00:00Z",
    "2027-03-01T09:00-05:00,2027-03-01T14:00:00Z",
    "2027-03-28T02:30,2027-03-28T01:30:00Z"
  })
  void aTimeWithoutAnOffsetIsLocal(String text, String utc) {
    assertThat(Times.utc(Times.parse(text, BERLIN))).isEqualTo(utc);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "tomorrow", "2027-02-30", "03/04/2027", "+99999-01-01T00:00Z"})
  void whatIsNoTimeIsRefused(String text) {
    assertThatThrownBy(() -> Times.parse(text, BERLIN)).hasMessageContaining("write it like");
  }

  @Test
  void relativeTimesSayWhichWay() {
    assertThat(Times.relative(Instant.ofEpochSecond(300), Instant.EPOCH)).isEqualTo("in 5m");
    assertThat(Times.relative(Instant.EPOCH, Instant.ofEpochSecond(300))).isEqualTo("5m ago");
  }

  @Test
  void aDateThatEndsARangeMeansTheEndOfThatDayButNotLaterThanNow() {
    ZoneId berlin = ZoneId.of("Europe/Berlin");
    Instant now = Instant.parse("2027-03-29T10:00:00Z");
    // The clocks go forward on the 28th.
    assertThat(Times.parseEndOrAgo("2027-03-28", now, berlin))
        .isEqualTo("2027-03-28T21:59:59.999Z");
    assertThat(Times.parseEndOrAgo("2027-03-28T00:00", now, berlin))
        .isEqualTo("2027-03-27T23:00:00Z");
    assertThat(Times.parseEndOrAgo("2027-03-29", now, berlin)).isEqualTo(now);
    assertThat(Times.parseEndOrAgo("2027-03-30", now, berlin)).isAfter(now);
  }
}
