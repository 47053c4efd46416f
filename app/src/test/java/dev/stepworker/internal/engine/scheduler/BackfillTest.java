package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule.Missed;
import dev.stepworker.api.Schedule.Overlap;
import dev.stepworker.model.Backfill;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackfillTest extends ScheduleTestBase {
  private static Backfill range(String from, String to) {
    return Backfill.of("w", at("03-01T" + from), at("03-01T" + to));
  }

  private List<Long> backfill(String from, String to) {
    return worker().schedules().backfill(range(from, to));
  }

  private List<String> hours() {
    return trace.stream().map(each -> each.replaceFirst("03-01T(..):00", "$1")).toList();
  }

  private List<String> allTroubles() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1));
  }

  private void assertRefused(Backfill backfill, String cause) {
    assertThatThrownBy(() -> worker().schedules().backfill(backfill))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void twoBackfillsRunOldestFirstInOneTickAndARepeatCreatesNothing() {
    schedule(HOURLY);
    List<Long> later = backfill("05:00", "06:00");
    assertThat(worker().schedules().dryRun(range("02:01", "07:59")))
        .containsExactly(at("03-01T03:00"), at("03-01T04:00"), at("03-01T07:00"));
    assertThat(backfill("02:01", "07:59")).hasSize(3);
    assertThat(worker().schedules().backfill(range("05:00", "06:00").all())).isEqualTo(later);
    tick();
    assertThat(hours()).containsExactly("03", "04", "05", "06", "07");
    assertThat(backfill("03:00", "07:00")).isEmpty();
    assertThat(worker().schedules().backfill(range("05:00", "06:00").all()))
        .hasSize(2)
        .doesNotContainAnyElementsOf(later);
    assertThat(log(later.get(0))).contains("backfilled by");
  }

  @Test
  void failedAbortedAndDeletedJobsBlockNothingAndLeaveGaps() {
    schedule(HOURLY);
    List<Long> ids = backfill("01:00", "04:00");
    control(ids.get(1), new Control.Abort(""));
    control(ids.get(2), new Control.Delete(false));
    fail = true;
    tick();
    assertThat(hours()).containsExactly("01", "04");
    assertThat(backfill("01:00", "04:00")).hasSize(4);
  }

  @Test
  void aLiveOccurrenceWaitsGoesNextAndIsNoTrouble() {
    hold = true;
    schedule(HOURLY);
    List<Long> ids = backfill("01:00", "03:00");
    List.of("03-01T09:01", "03-01T10:00", "03-01T11:00", "03-01T11:30").forEach(this::tickAt);
    assertThat(worker().jobs(JobFilter.all(), 10)).hasSize(3);
    assertThat(allTroubles()).isEmpty();
    assertThat(worker().why(ids.get(2)))
        .singleElement()
        .satisfies(
            cause -> {
              assertThat(cause.kind()).isEqualTo("backfill");
              assertThat(cause.text()).endsWith("behind job " + ids.get(0) + " and 3 more");
            });
    hold = false;
    tick();
    assertThat(hours()).containsExactly("01", "10", "11", "02", "03");
    assertThat(view().skipped()).isZero();
  }

  @Test
  void aPausedOrDayLongBackfillIsTroubleForTheSchedule() {
    hold = true;
    schedule(HOURLY);
    List<Long> ids = backfill("01:00", "02:00");
    List.of("03-01T09:01", "03-01T10:00", "03-01T10:30").forEach(this::tickAt);
    control(ids.get(0), new Control.Pause());
    assertThat(troubles()).singleElement().asString().contains("job " + ids.get(0));
    assertThat(worker().why(ids.get(1)))
        .extracting(Cause::command)
        .containsExactly("worker resume " + ids.get(0));
    control(ids.get(0), new Control.Resume());
    assertThat(troubles()).isEmpty();
    tickAt("03-02T10:30");
    assertThat(troubles()).hasSize(1);
  }

  @Test
  void itWaitsForAnUnfinishedJobAndTakesOverQueuedOccurrences() {
    hold = true;
    schedule(HOURLY.overlap(Overlap.QUEUE));
    List.of("03-01T10:00", "03-01T11:00").forEach(this::tickAt);
    List<Long> ids = backfill("09:00", "11:00");
    tick();
    assertThat(ids).hasSize(2);
    assertThat(worker().why(ids.get(0))).extracting(Cause::kind).containsExactly("backfill");
    hold = false;
    tick();
    assertThat(hours()).containsExactly("10", "09", "11");
  }

  @Test
  void theFirstTickAfterAnOutageDoesNotRepeatWhatWasBackfilled() {
    schedule(HOURLY.missed(Missed.ALL));
    clock.set(at("03-01T13:30"));
    backfill("11:00", "13:00");
    tick();
    assertThat(hours()).containsExactly("10", "11", "12", "13");
  }

  @Test
  void aPausedJobLetsTheOthersPassAndNowGoesFirst() {
    schedule(HOURLY);
    List<Long> ids = backfill("01:00", "03:00");
    control(ids.get(0), new Control.Pause());
    control(ids.get(2), new Control.Set(null, null, true));
    tick();
    control(ids.get(0), new Control.Resume());
    tick();
    assertThat(hours()).containsExactly("03", "02", "01");
  }

  @Test
  void itGoesOnWhileTheScheduleIsPausedOrRemoved() {
    String steps = "steps: [{name: a, uses: log, with: {message: hello}}]";
    write("workflows/w.yaml", "schedule: {cron: '@hourly', zone: UTC}\n" + steps);
    worker().schedules().pause("w");
    long paused = backfill("01:00", "02:00").get(1);
    tick();
    assertThat(job(paused).state()).isEqualTo(JobState.DONE);
    long removed = backfill("03:00", "04:00").get(1);
    write("workflows/w.yaml", steps);
    tick();
    assertThat(job(removed).state()).isEqualTo(JobState.DONE);
  }

  @Test
  void aBackfillThatNoTickCanStartIsTrouble() {
    String file =
        "schedule: {cron: '@hourly', zone: UTC}\n"
            + "steps: [{name: a, uses: log, with: {message: hello}}]";
    write("workflows/w.yaml", file);
    worker().schedules().pause("w");
    tick();
    long first = backfill("01:00", "02:00").get(0);
    clock.set(at("03-01T09:10"));
    assertThat(allTroubles()).isEmpty();
    clock.set(at("03-01T09:30"));
    assertThat(allTroubles()).singleElement().asString().contains("job " + first, "tick");
    write("workflows/w.yaml", file + "\nnonsense: 1");
    tick();
    assertThat(allTroubles()).singleElement().asString().contains("job " + first, "nonsense");
    assertThat(worker().troubles(JobFilter.all().idAbove(first), Duration.ofDays(1))).isEmpty();
    write("workflows/w.yaml", file);
    assertThat(allTroubles()).isEmpty();
  }

  @Test
  void aHomeWithoutTheWorkflowSeesNoTroubleBetweenTwoOfItsJobs(@TempDir Path elsewhere) {
    hold = true;
    schedule(HOURLY);
    long first = backfill("01:00", "02:00").get(0);
    tickAt("03-01T09:30");
    control(first, new Control.Abort(""));
    try (Worker other = Worker.builder(elsewhere).database(databaseUrl()).clock(clock).open()) {
      assertThat(other.troubles(JobFilter.all(), Duration.ofDays(1))).isEmpty();
    }
  }

  @Test
  void abortedJobsThatAreResumedOrRestartedKeepTheirTurns() {
    hold = true;
    schedule(HOURLY);
    List<Long> ids = backfill("01:00", "03:00");
    tick();
    ids.forEach(id -> control(id, new Control.Abort("")));
    control(ids.get(2), new Control.Restart());
    control(ids.get(1), new Control.Resume());
    control(ids.get(0), new Control.Resume());
    hold = false;
    tick();
    assertThat(hours()).containsExactly("01", "02", "03");
  }

  @Test
  void backfillsAndTicksAtTheSameTimeRunEachOccurrenceOnceAndInOrder() {
    schedule(MINUTELY);
    CyclicBarrier together = new CyclicBarrier(2);
    try (Worker one = open();
        Worker other = open()) {
      Stream.of(one, other)
          .map(
              each ->
                  CompletableFuture.runAsync(
                      () -> backfillAndTick(each, together), work -> new Thread(work).start()))
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(trace).hasSize(30).isSorted().doesNotHaveDuplicates();
  }

  private static void backfillAndTick(Worker worker, CyclicBarrier together) {
    try {
      together.await();
    } catch (InterruptedException | BrokenBarrierException e) {
      throw new IllegalStateException(e);
    }
    worker.schedules().backfill(range("01:00", "01:29"));
    worker.tick();
  }

  @Test
  void prunedRunsCountUntilTheyMayHaveDroppedOutOfTheHistory() throws SQLException {
    schedule(HOURLY);
    worker().schedules().pause("w");
    backfill("01:00", "02:00");
    tick();
    clock.advance(Duration.ofDays(60));
    assertThat(worker().prune()).isEqualTo(2);
    assertThat(worker().schedules().dryRun(range("01:00", "03:00")))
        .containsExactly(at("03-01T03:00"));
    sql(
        """
        insert into past_runs (workflow, id, state, finished_at, failed_items)
        with recursive ids (id) as (select 1001 union all select id + 1 from ids where id < 2000)
        select 'w', id, 'done', %d, 0 from ids
        """
            .formatted(clock.millis()));
    long byHand = enqueue("w");
    tick();
    control(byHand, new Control.Delete(false));
    assertRefused(range("01:00", "03:00"), "may lack runs");
    assertThat(backfill("03:00", "04:00")).hasSize(2);
    assertThat(worker().schedules().backfill(range("01:00", "02:00").all())).hasSize(2);
  }

  @Test
  void badRangesAreRefusedAndCreateNothing() {
    define("plain", traced("a"));
    schedule(MINUTELY);
    Instant now = clock.instant();
    assertRefused(range("02:00", "01:00"), "swap");
    assertRefused(range("08:00", "09:01"), "in the future");
    assertRefused(Backfill.of("plain", now, now), "has no schedule");
    assertRefused(Backfill.of("w", Instant.MIN, now), "out of range");
    assertRefused(Backfill.of("w", Instant.EPOCH, now), "at most 1,000");
    assertRefused(
        Backfill.of("w", now.minus(Duration.ofMinutes(1000)), now).all(), "at most 1,000");
    assertThat(
            worker().schedules().dryRun(Backfill.of("w", now.minus(Duration.ofMinutes(999)), now)))
        .hasSize(1000);
    assertThat(worker().jobs(JobFilter.all(), 1)).isEmpty();
  }
}
