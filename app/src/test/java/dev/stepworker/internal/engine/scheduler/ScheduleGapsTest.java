package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Schedule;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScheduleGapsTest extends ScheduleTestBase {
  private List<String> gaps() {
    return worker().history().of("w", 1000).gaps().stream()
        .map(
            gap ->
                gap.count()
                    + " "
                    + gap.cause()
                    + " "
                    + brief(gap.first())
                    + " "
                    + brief(gap.last()))
        .toList();
  }

  @Test
  void theOccurrenceThatIsMadeUpForIsNoPartOfTheGap() {
    schedule(HOURLY);
    tickAt("03-01T13:30");
    tickAt("03-01T14:30");
    assertThat(trace).containsExactly("03-01T13:00", "03-01T14:00");
    assertThat(gaps()).containsExactly("3 missed 03-01T10:00 03-01T12:00");
  }

  @Test
  void eachOutageIsAGapWhenNothingIsMadeUpFor() {
    schedule(HOURLY.missed(Schedule.Missed.SKIP));
    List.of("03-01T11:30", "03-01T13:00").forEach(this::tickAt);
    assertThat(gaps())
        .containsExactly("1 missed 03-01T12:00 03-01T12:00", "2 missed 03-01T10:00 03-01T11:00");
  }

  @Test
  void onlyWhatIsTooOldToMakeUpForIsAGap() {
    schedule(MINUTELY.missed(Schedule.Missed.ALL));
    hold = true;
    tickAt("03-01T11:00");
    assertThat(gaps()).containsExactly("20 missed 03-01T09:01 03-01T09:20");
  }

  @Test
  void skippedOccurrencesShareAGapUntilTheNextRun() {
    schedule(HOURLY);
    hold = true;
    List.of("03-01T10:00", "03-01T11:00", "03-01T12:00").forEach(this::tickAt);
    hold = false;
    tickAt("03-01T12:30");
    hold = true;
    List.of("03-01T13:00", "03-01T14:00").forEach(this::tickAt);
    assertThat(gaps())
        .containsExactly("1 skipped 03-01T14:00 03-01T14:00", "2 skipped 03-01T11:00 03-01T12:00");
    assertThat(worker().history().of("w", 1).gaps()).hasSize(1);
  }

  @Test
  void aGapDoesNotReachAcrossAQueuedOccurrence() {
    schedule(HOURLY.overlap(Schedule.Overlap.QUEUE));
    hold = true;
    tickAt("03-01T10:00");
    worker().schedules().pause("w", at("03-01T11:30"));
    List.of("03-01T11:00", "03-01T12:00").forEach(this::tickAt);
    worker().schedules().pause("w");
    tickAt("03-01T13:00");
    assertThat(gaps())
        .containsExactly("1 paused 03-01T13:00 03-01T13:00", "1 paused 03-01T11:00 03-01T11:00");
  }

  @Test
  void whatAFullQueueDropsIsOneGapEvenWithALaterGapStored() {
    schedule(MINUTELY.overlap(Schedule.Overlap.QUEUE).missed(Schedule.Missed.ALL));
    hold = true;
    List.of("03-01T09:01", "03-01T10:41").forEach(this::tickAt);
    worker().schedules().pause("w", at("03-01T10:43"));
    List.of("03-01T10:43", "03-01T10:44").forEach(this::tickAt);
    assertThat(gaps())
        .containsExactly("1 paused 03-01T10:42 03-01T10:42", "2 skipped 03-01T09:02 03-01T09:03");
  }

  @Test
  void aClockThatWasAheadLeavesNoGap() {
    schedule(HOURLY.missed(Schedule.Missed.SKIP));
    tickAt("03-01T10:30");
    tickAt("06-01T10:30");
    assertThat(gaps()).hasSize(2);
    tickAt("03-01T10:35");
    assertThat(gaps()).containsExactly("1 missed 03-01T10:00 03-01T10:00");
  }

  @Test
  void aThousandGapsAreKept() throws SQLException {
    schedule(HOURLY);
    sql(
        """
        with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 1000)
        insert into schedule_gaps select 'w', n, n, 1, 'missed' from numbers
        """);
    tickAt("03-01T13:30");
    assertThat(column("select count(*) || ' from ' || min(first_at) from schedule_gaps"))
        .containsExactly("1000 from 2");
  }
}
