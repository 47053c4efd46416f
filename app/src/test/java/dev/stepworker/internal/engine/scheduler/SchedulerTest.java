package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Schedule.Missed;
import dev.stepworker.api.Schedule.Overlap;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SchedulerTest extends ScheduleTestBase {
  @Test
  void afterThreeDaysWithoutATickItRunsOnceAndCountsTheMissed() {
    schedule(HOURLY);
    clock.set(Instant.parse("2027-03-04T09:30:00Z"));
    assertThat(troubles())
        .singleElement()
        .asString()
        .contains("due for 2d23h", "ticks have stopped");
    tick();
    tick();
    assertThat(trace).containsExactly("03-04T09:00");
    assertThat(view().missed()).isEqualTo(72);
    assertThat(job(view().lastJob()).invoker()).isEqualTo("cron");
    assertThat(troubles()).isEmpty();
    assertThat(notices).isEmpty();
  }

  @Test
  void missedSkipRunsOnlyWhatIsOnTime() {
    schedule(HOURLY.missed(Missed.SKIP));
    List.of("03-01T10:04", "03-01T11:06", "03-01T14:00").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T10:00", "03-01T14:00");
    assertThat(view().missed()).isEqualTo(3);
  }

  @Test
  void aTickThatIsALittleLateMissesNothing() {
    schedule(MINUTELY);
    tickAt("03-01T09:02");
    assertThat(trace).containsExactly("03-01T09:01", "03-01T09:02");
    assertThat(view().missed() + view().skipped()).isZero();
  }

  @Test
  void missedAllRunsTheLastHundredInOrderInOneTick() {
    schedule(HOURLY.missed(Missed.ALL));
    tickAt("2037-03-01T09:30");
    assertThat(trace).hasSize(100).isSorted().doesNotHaveDuplicates().endsWith("03-01T09:00");
    assertThat(view().missed()).isEqualTo(3653 * 24);
    assertThat(view().skipped()).isZero();
  }

  @Test
  void missedAllWaitsForAJobThatTheOutageInterrupted() {
    hold = true;
    schedule(HOURLY.missed(Missed.ALL));
    List.of("03-01T10:00", "03-01T13:00").forEach(this::tickAt);
    hold = false;
    tickAt("03-01T13:01");
    assertThat(trace).containsExactly("03-01T10:00", "03-01T11:00", "03-01T12:00");
    assertThat(view().skipped()).isEqualTo(1);
  }

  @Test
  void anUnfinishedJobMakesItSkipAndIsReportedWhenThatGoesOn() {
    hold = true;
    schedule(HOURLY);
    tickAt("03-01T10:00");
    long byHand = enqueue("w");
    control(byHand, new Control.Pause());
    tickAt("03-01T11:00");
    hold = false;
    tickAt("03-01T11:30");
    assertThat(troubles()).isEmpty();
    tickAt("03-01T12:00");
    assertThat(view().skipped()).isEqualTo(2);
    assertThat(troubles()).singleElement().asString().contains("last 2", "job " + byHand);
    assertThat(worker().status(JobFilter.all(), 0).warnings()).isEqualTo(troubles());
    define("other", traced("other"));
    assertThat(worker().status(JobFilter.all().workflow("other"), 0).warnings()).isEmpty();
    control(byHand, new Control.Resume());
    tickAt("03-01T12:01");
    assertThat(troubles()).isEmpty();
    tickAt("03-01T13:00");
    assertThat(trace).containsExactly("03-01T10:00", "by hand", "03-01T13:00");
  }

  @Test
  void aJobBookedForLaterIsNoOverlap() {
    schedule(HOURLY);
    enqueue(NewJob.of("w").delay(Duration.ofDays(7)));
    tickAt("03-01T10:00");
    assertThat(trace).containsExactly("03-01T10:00");
  }

  @Test
  void queuedOccurrencesRunInTurnAlsoAfterAFailure() {
    hold = true;
    schedule(HOURLY.overlap(Overlap.QUEUE));
    enqueue("w");
    List.of("03-01T10:00", "03-01T11:00").forEach(this::tickAt);
    assertThat(worker().status(JobFilter.all(), 9).jobs()).hasSize(1);
    assertThat(troubles()).singleElement().asString().contains("2 occurrences queued", "job 1");
    hold = false;
    fail = true;
    tickAt("03-01T11:01");
    assertThat(trace).containsExactly("by hand", "03-01T10:00", "03-01T11:00");
    assertThat(view().queued() + view().skipped()).isZero();
  }

  @Test
  void aFullQueueDropsItsOldest() {
    hold = true;
    schedule(MINUTELY.overlap(Overlap.QUEUE).missed(Missed.ALL));
    List.of("03-01T09:01", "03-01T10:01", "03-01T11:01").forEach(this::tickAt);
    assertThat(view().queued()).isEqualTo(100);
    assertThat(view().skipped()).isEqualTo(20);
    hold = false;
    tick();
    assertThat(trace).hasSize(101).startsWith("03-01T09:01", "03-01T09:22");
  }

  @Test
  void afterTenFailuresTheEleventhRuns() {
    fail = true;
    schedule(MINUTELY);
    for (int i = 1; i <= 11; i++) {
      fail = i <= 10;
      clock.advance(Duration.ofMinutes(1));
      tick();
    }
    assertThat(job(10).state()).isEqualTo(JobState.FAILED);
    assertThat(position(11)).isEqualTo("done");
  }

  @Test
  void aTimeInTheSpringGapRunsOnceAndHourlyGoesOn() {
    ZoneId zone = ZoneId.of("America/Los_Angeles");
    clock.set(Instant.parse("2027-03-14T08:30:00Z"));
    define(Workflow.named("hourly").schedule(HOURLY.zone(zone)).step(traced("hourly")));
    schedule(Schedule.of("30 2 * * *").zone(zone));
    for (int i = 0; i < 7; i++) {
      clock.advance(Duration.ofMinutes(30));
      tick();
    }
    assertThat(trace)
        .containsExactlyInAnyOrder("03-14T10:00", "hourly", "hourly", "hourly", "hourly");
  }

  @Test
  void overlappingTicksCreateAnOccurrenceOnce() {
    schedule(MINUTELY.overlap(Overlap.QUEUE));
    List<Worker> workers = List.of(open(), open(), open(), open());
    for (int i = 0; i < 10; i++) {
      clock.advance(Duration.ofMinutes(1));
      workers.stream()
          .map(each -> CompletableFuture.runAsync(each::tick, task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(trace).hasSize(10).doesNotHaveDuplicates();
  }

  @Test
  void aTickThatDiesBetweenTheJobAndTheScheduleLeavesNeither() throws SQLException {
    schedule(HOURLY);
    if (usesPostgres()) {
      sql("alter table schedules add constraint dies check (false) not valid");
    } else {
      sql("create trigger dies before insert on schedules begin select raise(abort, 'x'); end");
    }
    assertThatThrownBy(() -> tickAt("03-01T10:00")).isInstanceOf(WorkerException.class);
    assertThat(column("select id from jobs")).isEmpty();
    sql(usesPostgres() ? "alter table schedules drop constraint dies" : "drop trigger dies");
    tickAt("03-01T10:01");
    assertThat(trace).containsExactly("03-01T10:00");
  }

  @Test
  void aFilteredTickLosesNoOccurrence() {
    schedule(HOURLY.missed(Missed.SKIP));
    clock.advance(Duration.ofHours(1));
    tick(TickOptions.defaults().filter(JobFilter.all().tag("other")));
    assertThat(trace).isEmpty();
    tickAt("03-01T10:30");
    assertThat(trace).containsExactly("03-01T10:00");
  }

  @Test
  void recoversFromAClockThatWasAYearAheadAndSaysSoOnce() {
    schedule(HOURLY);
    List.of("2028-03-01T09:59", "03-01T10:00", "03-01T10:01", "03-01T11:00").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T09:00", "03-01T10:00", "03-01T11:00");
    assertThat(view().missed()).isZero();
    assertThat(notices).singleElement().asString().contains("clock has gone back from 2028", ": w");
  }

  @Test
  void aJobThatAWrongClockPutOffForAYearDoesNotBlockIt() {
    define(
        Workflow.named("w")
            .schedule(HOURLY)
            .step(Step.longRunning("nap", job -> Outcome.suspendFor(Duration.ofMinutes(1)))));
    List.of("03-01T09:00", "2028-03-01T09:01", "03-01T10:00").forEach(this::tickAt);
    assertThat(view().lastRun()).isEqualTo("2027-03-01T10:00:00Z");
  }

  @Test
  void aClockThatWasYearsBehindRepeatsNothing() {
    schedule(HOURLY.missed(Missed.ALL));
    List.of("03-01T10:00", "2001-01-01T00:00", "03-01T10:02", "03-01T11:00").forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T10:00", "03-01T11:00");
    assertThat(view().missed()).isZero();
  }

  @Test
  void aSmallStepBackRepeatsNothing() {
    schedule(HOURLY);
    List.of("03-01T10:00", "03-01T08:59", "03-01T09:00", "03-01T10:00", "03-01T11:00")
        .forEach(this::tickAt);
    assertThat(trace).containsExactly("03-01T10:00", "03-01T11:00");
    assertThat(notices).isEmpty();
  }

  @Test
  void theCommandLeavesAnApplicationsSchedulesAlone() {
    schedule(HOURLY);
    clock.advance(Duration.ofHours(1));
    try (Worker command = Worker.builder(home).clock(clock).open()) {
      command.tick();
    }
    tick();
    assertThat(trace).containsExactly("03-01T10:00");
  }
}
