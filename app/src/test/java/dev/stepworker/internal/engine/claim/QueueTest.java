package dev.stepworker.internal.engine.claim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class QueueTest extends EngineTestBase {
  private Step tracingId() {
    return Step.instant("only", job -> trace.add(Long.toString(job.id())));
  }

  private List<String> kinds(long id) {
    return worker().why(id).stream().map(Cause::kind).toList();
  }

  @Test
  void keyHoldsWhileItsJobIsUnfinishedOrForTheTimeGiven() {
    define("w", tracingId());
    define("other", tracingId());
    NewJob keyed = NewJob.of("w").key("k");
    assertThat(List.of(enqueue(keyed), enqueue(keyed), enqueue(NewJob.of("other").key("k"))))
        .containsExactly(1L, 1L, 2L);
    tick();
    assertThat(enqueue(keyed.keyFor(Duration.ofDays(30)))).isEqualTo(3);
    tick();
    clock.advance(Duration.ofDays(29));
    tick();
    assertThat(enqueue(keyed)).isEqualTo(3);
    clock.advance(Duration.ofDays(1));
    assertThat(enqueue(keyed)).isEqualTo(4);
  }

  @Test
  void racingEnqueuesWithOneKeyMakeOneJob() {
    define("w", tracingId());
    List<CompletableFuture<Long>> ids =
        Stream.generate(this::open).limit(6).toList().stream()
            .map(
                worker ->
                    CompletableFuture.supplyAsync(
                        () -> worker.enqueue(NewJob.of("w").key("k")),
                        task -> new Thread(task).start()))
            .toList();
    assertThat(ids.stream().map(CompletableFuture::join).distinct()).hasSize(1);
  }

  @Test
  void jobWhoseKeyAnotherHoldsIsNeitherResumedNorRestarted() {
    define("w", Step.of("a", job -> Outcome.fail("no")));
    long first = enqueue(NewJob.of("w").key("k"));
    tick();
    long second = enqueue(NewJob.of("w").key("k"));
    for (Control control : List.of(new Control.Resume(), new Control.Restart())) {
      assertThat(control(first, control).refused())
          .containsValue("its key 'k' is now held by job " + second);
    }
  }

  @Test
  void tagsSelectJobsForTicksCountsAndControls() {
    define(Workflow.named("w").tag("all").step(tracingId()));
    enqueue(NewJob.of("w").tag("x"));
    long other = enqueue(NewJob.of("w").tag("y"));
    tick(TickOptions.defaults().filter(JobFilter.all().tag("x")));
    assertThat(trace).containsExactly("1");
    assertThat(job(other).tags()).containsExactly("all", "y");
    assertThat(worker().status(JobFilter.all().tag("all"), 0).counts())
        .containsEntry(JobState.DONE, 1L)
        .containsEntry(JobState.PENDING, 1L);
    assertThat(
            worker()
                .control(JobFilter.all().tag("all").state(JobState.PENDING), new Control.Pause())
                .changed())
        .containsExactly(other);
  }

  @Test
  void concurrencyCountsStartedJobsAndTheUrgentOneTakesTheNextPlace() {
    define(Workflow.named("w").concurrency(1).step(tracingId()).step(traced("end").asLong()));
    worker()
        .enqueueRows(
            NewJob.of("w").priority(1),
            new ByteArrayInputStream("{}\n".repeat(1000).getBytes(UTF_8)),
            "rows",
            id -> {});
    tick();
    long urgent = enqueue(NewJob.of("w").priority(9));
    assertThat(job(urgent).reason()).isEqualTo("the concurrency limit of w (1) is held by job 1");
    tick();
    assertThat(trace).containsExactly("1", "end", Long.toString(urgent));
  }

  @Test
  void resumedJobWaitsForTheConcurrencyLimitToo() {
    define(
        Workflow.named("w")
            .concurrency(1)
            .step(Step.of("a", job -> job.id() == 1 ? Outcome.fail("no") : Outcome.suspend())));
    long failed = enqueue("w");
    enqueue("w");
    tick();
    control(failed, new Control.Resume());
    tick();
    assertThat(kinds(failed)).containsExactly("concurrency");
  }

  @Test
  void concurrencyHoldsOverOverlappingTicks() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    write("worker.yaml", "parallel: 12");
    define(
        Workflow.named("w")
            .concurrency(2)
            .step(
                Step.instant(
                    "in", job -> most.accumulateAndGet(running.incrementAndGet(), Math::max)))
            .step(Step.instant("out", job -> running.decrementAndGet())));
    IntStream.range(0, 100).forEach(i -> enqueue("w"));
    Stream.generate(this::open).limit(4).toList().stream()
        .map(
            worker -> CompletableFuture.supplyAsync(worker::tick, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(most.get()).isBetween(1, 2);
    assertThat(worker().status(JobFilter.all(), 0).counts()).containsEntry(JobState.DONE, 100L);
  }

  @Test
  void rateCountsCallsOverAllJobsInASlidingWindow() {
    define(
        "w",
        Step.forEach("each", Source.list(List.of(1, 2, 3)), (job, item) -> trace.add(item.text()))
            .rate(4, Duration.ofMinutes(10)));
    enqueue("w");
    enqueue("w");
    long last = enqueue("w");
    tick(TickOptions.defaults().parallel(1));
    assertThat(trace).hasSize(4);
    assertThat(worker().why(last))
        .singleElement()
        .extracting(Cause::kind, Cause::clearsAt)
        .containsExactly("rate", clock.instant().plusSeconds(600));
    clock.advance(Duration.ofSeconds(599));
    tick();
    assertThat(trace).hasSize(4);
    clock.advance(Duration.ofSeconds(1));
    tick();
    assertThat(trace).hasSize(8);
    assertThat(job(last).attempts()).isZero();
  }

  @Test
  void tickStaysForARateThatClearsWithinItsBudget() {
    Workflow workflow =
        Workflow.named("w").step(tracingId().rate(2, Duration.ofMillis(100))).build();
    try (Worker worker =
        builder().clock(Clock.systemUTC()).plugin(registry -> registry.add(workflow)).open()) {
      IntStream.range(0, 7).forEach(i -> worker.enqueue(NewJob.of("w")));
      worker.tick();
    }
    assertThat(trace).hasSize(7);
  }

  @Test
  void setNowGoesAheadOfAllOthersForOneTurn() {
    define("w", tracingId(), Step.instant("next", job -> trace.add("next " + job.id())).asLong());
    enqueue(NewJob.of("w").priority(9));
    long late = enqueue(NewJob.of("w").priority(1).delay(Duration.ofDays(1)));
    control(late, new Control.Set(null, null, true));
    tick(TickOptions.defaults().parallel(1));
    tick(TickOptions.defaults().parallel(1));
    assertThat(trace).containsExactly("2", "1", "next 1", "next 2");
  }

  @Test
  void whyListsEveryCause() {
    define("w", tracingId());
    long first = enqueue(NewJob.of("w").paused());
    long id = enqueue(NewJob.of("w").after(first));
    control(id, new Control.Set(7, clock.instant().plusSeconds(60), false));
    assertThat(job(id).priority()).isEqualTo(7);
    assertThat(kinds(id)).containsExactly("dependency", "time", "ticks", "paused");
  }

  @org.junit.jupiter.params.ParameterizedTest
  @org.junit.jupiter.params.provider.ValueSource(ints = {1, 2, 3, 4, 5})
  void whyAndTheClaimNeverDisagree(int seed) {
    Random random = new Random(seed);
    write("worker.yaml", "parallel: 1");
    define(
        Workflow.named("limited")
            .concurrency(2)
            .step(tracingId())
            .step(Step.sleep("nap", Duration.ofMinutes(2))));
    define("paced", tracingId().rate(2, Duration.ofMinutes(3)));
    List<Long> ids = new ArrayList<>();
    tick();
    for (int round = 0; round < 40; round++) {
      NewJob job =
          NewJob.of(random.nextBoolean() ? "limited" : "paced")
              .delay(Duration.ofMinutes(random.nextInt(2)));
      ids.add(
          enqueue(
              ids.isEmpty() || random.nextInt(3) > 0
                  ? job
                  : job.after(ids.get(random.nextInt(ids.size())))));
      control(
          ids.get(random.nextInt(ids.size())),
          List.of(
                  new Control.Pause(),
                  new Control.Resume(),
                  new Control.Resume(),
                  new Control.Restart())
              .get(random.nextInt(4)));
      clock.advance(Duration.ofSeconds(random.nextInt(90)));
      long probe = ids.get(random.nextInt(ids.size()));
      boolean free = kinds(probe).equals(List.of("next-tick"));
      assertThat(tick(TickOptions.defaults().filter(JobFilter.id(probe))).turns() > 0)
          .as("round %d", round)
          .isEqualTo(free);
    }
  }
}
