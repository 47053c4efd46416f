package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule.Missed;
import dev.stepworker.api.Schedule.Overlap;
import dev.stepworker.model.JobFilter;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchedulePauseTest extends ScheduleTestBase {
  private static final String HOURLY_FILE = "schedule: {cron: '@hourly', zone: UTC, missed: all}";

  private void file(String head) {
    write("workflows/w.yaml", head + "\nsteps: [{name: a, uses: log, with: {message: hello}}]");
  }

  private List<String> occurrences() {
    return worker().jobs(JobFilter.all(), 50).stream()
        .map(job -> brief(job.scheduledFor()))
        .sorted()
        .toList();
  }

  @Test
  void occurrencesDuringAPauseAreDroppedWhetherOrNotATickSeesThem() throws SQLException {
    schedule(HOURLY.missed(Missed.ALL));
    worker().schedules().pause("w");
    List.of("03-01T10:00", "03-01T12:30").forEach(this::tickAt);
    clock.set(at("03-01T15:30"));
    assertThat(troubles()).isEmpty();
    assertThat(view().paused()).isTrue();
    assertThat(view().pausedUntil()).isNull();
    assertThat(view().next()).isEmpty();
    assertThat(worker().schedules().resume("w")).isTrue();
    assertThat(worker().schedules().resume("w")).isFalse();
    assertThat(troubles()).isEmpty();
    List.of("03-01T15:31", "03-01T16:00").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T16:00");
    assertThat(view().missed() + view().skipped()).isZero();
    assertThat(column("select cause || ' ' || number from schedule_gaps"))
        .containsExactly("paused 6");
  }

  @Test
  void aPauseEndsByItselfAndOnlyLaterOccurrencesCanBeMissed() {
    schedule(HOURLY.missed(Missed.ALL));
    worker().schedules().pause("w", at("03-01T12:00"));
    assertThat(view().pausedUntil()).isEqualTo(at("03-01T12:00"));
    assertThat(view().next()).containsExactly(at("03-01T12:00"));
    clock.set(at("03-01T12:10"));
    assertThat(view().paused()).isFalse();
    assertThat(troubles()).isEmpty();
    clock.set(at("03-01T13:30"));
    assertThat(troubles()).singleElement().asString().contains("due for 1h30m");
    tick();
    assertThat(trace).containsExactly("03-01T12:00", "03-01T13:00");
    assertThat(view().missed()).isEqualTo(2);
  }

  @Test
  void occurrencesBetweenTwoPausesAreKeptUntilTheResume() {
    schedule(HOURLY.missed(Missed.ALL));
    worker().schedules().pause("w", at("03-01T10:30"));
    clock.set(at("03-01T12:30"));
    worker().schedules().pause("w");
    tickAt("03-01T14:30");
    assertThat(trace).isEmpty();
    worker().schedules().resume("w");
    tick();
    assertThat(trace).containsExactly("03-01T11:00", "03-01T12:00");
  }

  @Test
  void aPauseAfterAnOutageKeepsNothingForLaterIfMissedIsSkip() {
    schedule(HOURLY.missed(Missed.SKIP));
    clock.set(at("03-01T12:02"));
    worker().schedules().pause("w");
    clock.set(at("03-01T15:30"));
    worker().schedules().resume("w");
    tick();
    assertThat(trace).isEmpty();
    assertThat(view().missed()).isEqualTo(2);
  }

  @Test
  void whatABrokenScheduleMissedBeforeItsPauseCountsAsMissed() throws SQLException {
    file(HOURLY_FILE);
    tick();
    file(HOURLY_FILE + "\nnonsense: 1");
    tickAt("03-01T12:30");
    worker().schedules().pause("w");
    file(HOURLY_FILE);
    tickAt("03-01T13:00");
    assertThat(column("select cause || ' ' || number from schedule_gaps order by first_at"))
        .containsExactly("missed 3", "paused 1");
    assertThat(view().missed()).isEqualTo(3);
  }

  @Test
  void theQueueWaitsWhileAStartedJobGoesOn() {
    hold = true;
    schedule(HOURLY.overlap(Overlap.QUEUE));
    List.of("03-01T10:00", "03-01T11:00", "03-01T11:30").forEach(this::tickAt);
    assertThat(troubles()).hasSize(1);
    worker().schedules().pause("w");
    assertThat(troubles()).isEmpty();
    hold = false;
    List.of("03-01T12:00", "03-01T12:30").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T10:00");
    assertThat(view().queued()).isEqualTo(1);
    worker().schedules().resume("w");
    tick();
    assertThat(trace).containsExactly("03-01T10:00", "03-01T11:00");
  }

  @Test
  void aScheduleThatNoTickHasSeenBeginsExactlyWhenItsPauseEnds() {
    file("schedule: '* * * * *'");
    worker().schedules().pause("w", at("03-01T09:01"));
    assertThat(view().paused()).isTrue();
    tickAt("03-01T09:01");
    assertThat(occurrences()).containsExactly("03-01T09:01");
  }

  @Test
  void aPauseOutlastsEditsAndABrokenFileButNotTheRemovalOfTheSchedule() {
    file(HOURLY_FILE);
    worker().schedules().pause("w");
    List.of("03-01T09:01", "03-01T10:00").forEach(this::tickAt);
    file("schedule: {cron: ['@hourly', '30 * * * *'], zone: UTC}");
    List.of("03-01T10:01", "03-01T10:30").forEach(this::tickAt);
    file(HOURLY_FILE + "\nnonsense: 1");
    tickAt("03-01T12:30");
    assertThat(troubles()).isEmpty();
    assertThat(worker().schedules().resume("w")).isTrue();
    worker().schedules().pause("w");
    file("");
    tickAt("03-01T12:31");
    file(HOURLY_FILE);
    List.of("03-01T12:32", "03-01T13:00").forEach(this::tickAt);
    assertThat(occurrences()).containsExactly("03-01T13:00");
  }

  @Test
  void aHomeWithoutTheWorkflowPausesItForAll(@TempDir Path elsewhere) {
    schedule(HOURLY);
    try (Worker other = Worker.builder(elsewhere).database(databaseUrl()).clock(clock).open()) {
      other.schedules().pause("w");
      tickAt("03-01T10:00");
      assertThat(other.schedules(clock.instant(), 1))
          .singleElement()
          .matches(view -> view.paused());
      other.schedules().resume("w");
    }
    List.of("03-01T10:01", "03-01T11:00").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T11:00");
  }

  @Test
  void anEndThatHasPassedIsRefused() {
    schedule(HOURLY);
    Instant now = clock.instant();
    assertThatThrownBy(() -> worker().schedules().pause("w", now))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("has passed");
    assertThat(view().paused()).isFalse();
  }
}
