package dev.stepworker.internal.engine.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class MonitoringTest extends EngineTestBase {
  private static final Duration LATE = Duration.ofMinutes(16);

  @Test
  void aDueJobIsTroubleOnlyAfterFifteenMinutes() {
    define("work", traced("a"));
    enqueue("work");
    clock.advance(Duration.ofMinutes(14));
    assertThat(troubles()).isEmpty();
    clock.advance(Duration.ofMinutes(2));
    assertThat(troubles()).singleElement().asString().contains("job 1", "no tick has run yet");
  }

  @Test
  void jobsThatAreMeantToWaitAreNoTrouble() {
    define("work", traced("a"));
    enqueue(NewJob.of("work").after(enqueue(NewJob.of("work").paused())));
    enqueue(NewJob.of("work").delay(Duration.ofHours(1)));
    clock.advance(LATE);
    assertThat(troubles()).isEmpty();
  }

  @Test
  void fullPlacesAreNamedWithTheirHolder() {
    CountDownLatch end = new CountDownLatch(1);
    write("worker.yaml", "parallel: 1");
    define(
        "work",
        Step.longRunning(
            "a",
            job -> {
              trace.add("a");
              end.await();
              return Outcome.done();
            }));
    enqueue("work");
    enqueue("work");
    CompletableFuture<TickResult> first = tickInBackground();
    try {
      until(() -> trace.contains("a"));
      clock.advance(LATE);
      tick();
      assertThat(troubles())
          .singleElement()
          .asString()
          .contains("job 2", "places are full", "job 1");
      assertThat(worker().metrics())
          .contains("stepworker_places 1\n", "stepworker_places_used 1\n");
    } finally {
      end.countDown();
      first.join();
    }
  }

  @Test
  void aMissingDefinitionIsNamed() throws IOException {
    Path file = write("workflows/gone.yaml", "steps: [{name: a, run: 'true'}]");
    enqueue("gone");
    Files.delete(file);
    clock.advance(LATE);
    tick();
    assertThat(troubles()).singleElement().asString().contains("job 1", "workflow", "'gone'");
  }

  @Test
  void aLimitIsNamed() {
    define(
        Workflow.named("solo")
            .concurrency(1)
            .step(Step.of("a", job -> Outcome.suspendFor(Duration.ofDays(1)))));
    define("slow", traced("a").rate(1, Duration.ofDays(1)));
    List.of("solo", "solo", "slow", "slow").forEach(this::enqueue);
    tick();
    clock.advance(LATE);
    tick();
    assertThat(troubles())
        .satisfiesExactly(
            line -> assertThat(line).contains("concurrency limit of solo"),
            line -> assertThat(line).contains("rate of step a"));
  }

  @Test
  void aJobWhoseWorkerDiedIsTroubleWhenNoTickTakesItBack() throws SQLException {
    define("work", traced("a"));
    enqueue("work");
    sql("update jobs set state = 'running', owner = 7, last_turn_at = created_at");
    clock.advance(LATE);
    assertThat(troubles()).singleElement().asString().contains("lost its worker");
  }

  @Test
  void metricsFollowTheQueue() {
    define("bad", Step.of("a", job -> Outcome.fail("no bucket")));
    assertThat(worker().metrics())
        .contains(
            "stepworker_check_ok 1\n",
            "stepworker_last_tick_timestamp_seconds 0\n",
            "{workflow=\"bad\"} 0\n");
    enqueue("bad");
    tick();
    long tick = clock.instant().getEpochSecond();
    enqueue("bad");
    enqueue(NewJob.of("bad").paused());
    clock.advance(Duration.ofSeconds(90));
    assertThat(worker().metrics().lines())
        .contains(
            "stepworker_jobs{state=\"failed\"} 1",
            "stepworker_jobs{state=\"done\"} 0",
            "stepworker_unfinished_jobs{workflow=\"bad\"} 2",
            "stepworker_oldest_due_job_age_seconds 90",
            "stepworker_recently_failed_jobs 1",
            "stepworker_last_tick_timestamp_seconds " + tick,
            "stepworker_places 4",
            "stepworker_places_used 0",
            "stepworker_check_ok 0");
    clock.advance(Duration.ofDays(1));
    assertThat(worker().metrics())
        .contains("stepworker_recently_failed_jobs 0\n", "stepworker_places 0\n");
  }

  private List<String> troubles() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1));
  }
}
