package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The test's clock stands still, so every job counts as quick. */
class ClaimAheadTest extends EngineTestBase {
  private static final int JOBS = 400;

  private final List<Long> started = Collections.synchronizedList(new ArrayList<>());
  private final AtomicLong interceptedAt = new AtomicLong();
  private Step.Work intercept = job -> {};
  private volatile CompletableFuture<Void> aborting = CompletableFuture.completedFuture(null);

  /** Runs {@code work} in the call of the 100th job, as soon as further jobs are claimed ahead. */
  private void onceJobsAreClaimedAhead(Step.Work work) {
    intercept = work;
    define(
        "quick",
        Step.instant(
            "a",
            job -> {
              started.add(job.id());
              if (job.id() == 100 && interceptedAt.get() == 0) {
                until(() -> running(worker()) > 20);
                interceptedAt.set(job.id());
                intercept.run(job);
              }
            }));
    enqueueMany();
  }

  private void enqueueMany() {
    byte[] rows = "{}\n".repeat(JOBS).getBytes(StandardCharsets.UTF_8);
    worker().enqueueRows(NewJob.of("quick"), new ByteArrayInputStream(rows), "rows", id -> {});
  }

  private static long running(Worker worker) {
    return worker.status(JobFilter.all(), 0).counts().get(JobState.RUNNING);
  }

  /** An abort waits until the tick gives up its claim, so the tick's one call must not wait too. */
  private void abort(long id) {
    aborting =
        CompletableFuture.runAsync(
            () -> control(id, new Control.Abort("test")), task -> new Thread(task).start());
    until(() -> job(id).state() == JobState.ABORTED);
  }

  private TickResult tickOnOnePlace() {
    TickResult result = tick(TickOptions.defaults().parallel(1));
    aborting.join();
    assertThat(interceptedAt.get()).as("jobs were claimed ahead").isPositive();
    return result;
  }

  private static List<Long> ids(long first, long last) {
    return LongStream.rangeClosed(first, last).boxed().toList();
  }

  @Test
  void jobsStartOnceEachAndInOrder() throws SQLException {
    onceJobsAreClaimedAhead(job -> {});

    assertThat(tickOnOnePlace().turns()).isEqualTo(JOBS);

    assertThat(started).isEqualTo(ids(1, JOBS));
    assertThat(column("select owner from ahead_claims")).isEmpty();
  }

  @Test
  void urgentJobGetsTheNextFreePlace() {
    define("other", Step.instant("a", job -> started.add(job.id())));
    onceJobsAreClaimedAhead(job -> enqueue(NewJob.of("other").priority(1000)));

    tickOnOnePlace();

    List<Long> expected = new ArrayList<>(ids(1, JOBS));
    expected.add((int) interceptedAt.get(), JOBS + 1L);
    assertThat(started).isEqualTo(expected);
  }

  @Test
  void jobThatIsAbortedOrPausedWhileItWaitsNeverStarts() {
    onceJobsAreClaimedAhead(
        job -> {
          abort(job.id() + 1);
          control(job.id() + 5, new Control.Pause());
        });

    tickOnOnePlace();

    long aborted = interceptedAt.get() + 1;
    long paused = interceptedAt.get() + 5;
    assertThat(started).hasSize(JOBS - 2).doesNotContain(aborted, paused).isSorted();
    assertThat(List.of(position(aborted), position(paused)))
        .containsExactly("aborted a", "paused a");
    assertThat(job(aborted).startedAt()).isNull();
    assertThat(job(paused).startedAt()).isNull();
  }

  @Test
  void jobThatIsAbortedWhileItWaitsIsTimedLikeANewOneWhenResumed() {
    onceJobsAreClaimedAhead(job -> abort(job.id() + 1));
    tickOnOnePlace();
    long aborted = interceptedAt.get() + 1;

    control(aborted, new Control.Resume());
    tick();

    assertThat(position(aborted)).isEqualTo("done");
    assertThat(job(aborted).startedAt()).isEqualTo(clock.instant());
  }

  @Test
  void jobsGoBackForOtherWorkersWhenTheCallsTurnSlow() {
    onceJobsAreClaimedAhead(
        job -> {
          clock.advance(Duration.ofSeconds(1));
          until(
              () -> {
                clock.advance(Duration.ofMillis(10));
                return running(worker()) == 1;
              });
          open().tick(TickOptions.defaults().parallel(2));
          trace.add(started.size() + " started");
        });

    tickOnOnePlace();

    assertThat(trace).containsExactly(JOBS + " started");
    assertThat(started).isEqualTo(ids(1, JOBS));
  }

  @Test
  void waitingJobsUseUpNoPlaceOfTheMachine() {
    onceJobsAreClaimedAhead(
        job ->
            trace.add("turns " + open().tick(TickOptions.defaults().parallel(2).limit(1)).turns()));

    tickOnOnePlace();

    assertThat(trace).containsExactly("turns 1");
  }

  @Test
  void tickThatStopsLeavesTheWaitingJobsNew() throws SQLException {
    onceJobsAreClaimedAhead(job -> clock.advance(Duration.ofMinutes(1)));

    assertThat(tickOnOnePlace().turns()).isEqualTo(interceptedAt.get());

    assertThat(started).isEqualTo(ids(1, interceptedAt.get()));
    assertThat(
            column(
                "select count(*) from jobs where state = 'pending' and standing = 'new' and owner"
                    + " is null and started_at is null and last_turn_at is null"))
        .containsExactly(String.valueOf(JOBS - interceptedAt.get()));
  }

  @Test
  void limitIsKept() {
    onceJobsAreClaimedAhead(job -> {});
    enqueueMany();

    assertThat(tick(TickOptions.defaults().parallel(1).limit(650)).turns()).isEqualTo(650);

    assertThat(interceptedAt.get()).isPositive();
    assertThat(started).isEqualTo(ids(1, 650));
    assertThat(running(worker())).isZero();
  }

  @Test
  void deathIsChargedOnlyToTheJobThatHadBegun() throws Exception {
    onceJobsAreClaimedAhead(job -> {});
    // Only the other process is intercepted.
    interceptedAt.set(-1);
    Process process =
        new ProcessBuilder(
                ProcessHandle.current().info().command().orElseThrow(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                DyingWorker.class.getName(),
                home.toString(),
                databaseUrl(),
                clock.instant().toString())
            .redirectErrorStream(true)
            .start();
    long killer =
        Long.parseLong(
            new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip());
    assertThat(process.waitFor()).isEqualTo(9);

    tick(TickOptions.defaults().parallel(1));

    assertThat(started).isEqualTo(ids(killer, JOBS));
    assertThat(column("select distinct job_id from logs where content like '%its worker died%'"))
        .containsExactly(String.valueOf(killer));
  }

  /** Dies in a call while further jobs are claimed ahead, and prints that job's id. */
  static final class DyingWorker {
    private static Worker worker;

    private DyingWorker() {}

    public static void main(String[] args) {
      Step step =
          Step.instant(
              "a",
              job -> {
                if (job.id() == 100) {
                  until(() -> running(worker) > 20);
                  System.out.println(job.id());
                  Runtime.getRuntime().halt(9);
                }
              });
      worker =
          Worker.builder(Path.of(args[0]))
              .database(args[1])
              .clock(Clock.fixed(Instant.parse(args[2]), ZoneOffset.UTC))
              .plugin(registry -> registry.add(Workflow.named("quick").step(step).build()))
              .open();
      worker.tick(TickOptions.defaults().parallel(1));
    }
  }
}
