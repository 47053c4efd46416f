package dev.stepworker.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronTest {
  /** A Monday. */
  private static final Instant START = Instant.parse("2027-03-01T12:00:00Z");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */20 * * * *       | 2027-03-01T12:20 2027-03-01T12:40 2027-03-01T13:00
          5-50/20,7 3 * * *  | 2027-03-02T03:05 2027-03-02T03:07 2027-03-02T03:25
          0 0 * * 0          | 2027-03-07T00:00 2027-03-14T00:00
          0 0 * * 7          | 2027-03-07T00:00 2027-03-14T00:00
          0 0 * * Sat-SUN    | 2027-03-06T00:00 2027-03-07T00:00 2027-03-13T00:00
          0 0 * * sun-tue    | 2027-03-02T00:00 2027-03-07T00:00 2027-03-08T00:00
          0 0 * * */3        | 2027-03-03T00:00 2027-03-06T00:00 2027-03-07T00:00
          0 0 1 jan,July *   | 2027-07-01T00:00 2028-01-01T00:00
          0 0 5 * MON        | 2027-03-05T00:00 2027-03-08T00:00 2027-03-15T00:00
          0 0 1-31 * MON     | 2027-03-02T00:00 2027-03-03T00:00
          0 0 */2 * MON      | 2027-03-15T00:00 2027-03-29T00:00 2027-04-05T00:00
          0 0 31 2 MON       | 2028-02-07T00:00
          0 0 31 * *         | 2027-03-31T00:00 2027-05-31T00:00
          0 0 29 2 */7       | 2032-02-29T00:00 2060-02-29T00:00
          0 0 L * *          | 2027-03-31T00:00 2027-04-30T00:00
          0 0 l 2 *          | 2028-02-29T00:00 2029-02-28T00:00
          0 0 LW 7,10 *      | 2027-07-30T00:00 2027-10-29T00:00 2028-07-31T00:00
          0 0 * * friL       | 2027-03-26T00:00 2027-04-30T00:00
          0 0 * * 7L,mon#2   | 2027-03-08T00:00 2027-03-28T00:00 2027-04-12T00:00
          0 0 * 2 tue#5      | 2028-02-29T00:00 2056-02-29T00:00
          0 13 * * *;@hourly | 2027-03-01T13:00 2027-03-01T14:00
          @hourly            | 2027-03-01T13:00 2027-03-01T14:00
          @daily             | 2027-03-02T00:00 2027-03-03T00:00
          @weekly            | 2027-03-07T00:00 2027-03-14T00:00
          @monthly           | 2027-04-01T00:00 2027-05-01T00:00
          @annually          | 2028-01-01T00:00 2029-01-01T00:00
          """)
  void meansWhatCrontabDoes(String line, String times) {
    List<Instant> expected =
        Stream.of(times.split(" ")).map(time -> Instant.parse(time + ":00Z")).toList();
    assertThat(new Timetable(List.of(line.split(";")), ZoneOffset.UTC).next(START, expected.size()))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @reboot       | worker enqueue
          @dayly        | @daily
          * * * *       | five fields
          0 0 12 * * ?  | leave out seconds
          0 0 ? * MON   | write *
          0 0 15W * *   | takes L (the last day) and LW
          0 0 L-3 * *   | takes L (the last day) and LW
          0 0 friL * *  | takes L (the last day) and LW
          0 0 * * L     | friL
          0 0 * * 1-5#2 | mon#2
          0 0 * * mon#6 | #1 to #5
          0 0 * * mon#0 | #1 to #5
          0 0 * * 8L    | use 0 to 7
          0 0 */31 * mon#2 | never
          60 * * * *    | use 0 to 59
          0 0 0 * *     | use 1 to 31
          0 0 * mai *   | a name such as jan
          0 22-2 * * *  | 22-23,0-2
          5/10 * * * *  | 5-59/10
          */0 * * * *   | step of 0
          1,,2 * * * *  | not understood
          0 0 31 2 *    | never
          0 0 31 4,6 */2 | never
          """)
  void refusesWithTheCause(String line, String cause) {
    assertThatThrownBy(() -> Cron.parse(line))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void linesMeanTheSameInAnyOrderOrSpelling() {
    assertThat(meaning("0 0 * * 5L", "@daily")).isEqualTo(meaning("0 0 * * *", "0 0 * * friL"));
    assertThat(
            Stream.of("L * *", "LW * *", "L,LW * *", "* * 1L", "* * 1#1", "* * 1#2", "* * 1")
                .map(days -> meaning("0 0 " + days)))
        .doesNotHaveDuplicates();
  }

  private static String meaning(String... lines) {
    return new Timetable(List.of(lines), ZoneOffset.UTC).meaning();
  }

  @Test
  void warnsOfAStepThatIsTooLong() {
    assertThat(Cron.parse("*/90 * * * *").warnings()).singleElement().asString().contains("only 0");
    assertThat(Cron.parse("*/60 */24 * * *").warnings()).isEmpty();
  }

  @Test
  @Timeout(60)
  void countsMillenniaWithoutWalkingThem() {
    Instant now = Instant.parse("9000-01-01T00:00:30Z");
    DueOccurrences due =
        DueOccurrences.of(
            new Timetable(List.of("* * * * *", "0 0 L * *"), ZoneId.of("Europe/Berlin")),
            Schedule.Missed.ALL,
            START,
            now);
    assertThat(due.missed()).isEqualTo(Duration.between(START, now).toMinutes() - 1);
    assertThat(due.owed()).hasSize(99);
    assertThat(due.fresh()).containsExactly(now.minusSeconds(30));
  }
}
