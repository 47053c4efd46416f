package dev.stepworker.internal.engine.tick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickListener;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TickTest extends EngineTestBase {
  private static final TickOptions ONE_PLACE = TickOptions.defaults().parallel(1);

  private Step tracingId() {
    return Step.instant("only", job -> trace.add(Long.toString(job.id())));
  }

  @Test
  void takesJobsByPriorityThenDueTimeThenIdAcrossWorkflows() {
    define("a", tracingId());
    define("b", tracingId());
    enqueue(NewJob.of("a").priority(1));
    enqueue("b");
    enqueue("a");
    enqueue(NewJob.of("b").at(clock.instant().minusSeconds(60)));
    enqueue(NewJob.of("a").priority(9));
    long later = enqueue(NewJob.of("a").priority(99).delay(Duration.ofHours(1)));
    tick(TickOptions.defaults().limit(1));
    assertThat(trace).containsExactly("5");
    tick(ONE_PLACE);
    assertThat(trace).containsExactly("5", "4", "2", "3", "1");
    assertThat(job(later).reason()).contains("in 1h");
  }

  @Test
  void urgentJobCreatedMeanwhileTakesTheNextPlace() {
    define("plain", tracingId());
    define("spawn", Step.instant("spawn", job -> job.enqueue(NewJob.of("plain").priority(9))));
    enqueue("spawn");
    enqueue("plain");
    tick(ONE_PLACE);
    assertThat(trace).containsExactly("3", "2");
  }

  @Test
  void budgetStopsNewWorkButATurnMakesOneCall() {
    define("slow", Step.instant("a", job -> clock.advance(Duration.ofMinutes(1))), traced("b"));
    long first = enqueue("slow");
    long second = enqueue("slow");
    tick(ONE_PLACE);
    assertThat(List.of(position(first), position(second)))
        .containsExactly("pending b", "pending a");
  }

  private Step endless() {
    return Step.longRunning(
        "spin",
        job -> {
          clock.advance(Duration.ofSeconds(1));
          job.data().set("n", job.data().getLong("n") + 1);
          return Outcome.repeat();
        });
  }

  @Test
  void endlessStepsShareTheBudgetWhateverTheirPriority() {
    define("spin", endless());
    List<Long> ids =
        IntStream.range(0, 10)
            .mapToObj(i -> enqueue(NewJob.of("spin").with("n", 0).priority(i)))
            .toList();
    tick(ONE_PLACE);
    assertThat(ids).allSatisfy(id -> assertThat((Long) job(id).data().get("n")).isBetween(4L, 7L));
  }

  @Test
  void stepThatMadeWayGetsTheTimeThatIsLeft() {
    define("spin", endless());
    define("quick", traced("quick"));
    long id = enqueue(NewJob.of("spin").with("n", 0));
    enqueue("quick");
    tick(ONE_PLACE);
    assertThat(trace).containsExactly("quick");
    assertThat(job(id).data()).containsEntry("n", 55L);
  }

  @Test
  void placesAreCountedOverOverlappingTicks() {
    CountDownLatch go = new CountDownLatch(1);
    write("worker.yaml", "parallel: 1");
    define("hold", Step.instant("hold", job -> go.await()));
    define("quick", traced("quick"));
    long holder = enqueue("hold");
    CompletableFuture<TickResult> first = tickInBackground();
    until(() -> job(holder).state() == JobState.RUNNING);
    long waiter = enqueue("quick");
    assertThat(open().tick().turns()).isZero();
    assertThat(job(waiter).reason()).contains("places are full").contains("job " + holder);
    assertThat(open().tick(TickOptions.defaults().parallel(2)).turns()).isOne();
    go.countDown();
    assertThat(first.join().turns()).isOne();
  }

  @Test
  void overlappingTicksRunEachJobOnce() {
    write("worker.yaml", "parallel: 12");
    define("one", tracingId());
    List<String> ids = new ArrayList<>();
    worker()
        .enqueueRows(
            NewJob.of("one"),
            new ByteArrayInputStream("{}\n".repeat(500).getBytes(UTF_8)),
            "rows",
            id -> ids.add(Long.toString(id)));
    List<CompletableFuture<TickResult>> ticks =
        Stream.generate(this::open).limit(4).toList().stream()
            .map(
                worker ->
                    CompletableFuture.supplyAsync(worker::tick, task -> new Thread(task).start()))
            .toList();
    ticks.forEach(CompletableFuture::join);
    assertThat(trace).hasSize(500).containsExactlyInAnyOrderElementsOf(ids);
  }

  @Test
  void stopEndsWorkAtTheNextCheckpoint() {
    define(
        "two",
        Step.instant(
            "a",
            job -> {
              worker().stop();
              trace.add("should stop: " + job.shouldStop());
            }),
        traced("b"));
    long id = enqueue("two");
    tick();
    assertThat(trace).containsExactly("should stop: true");
    assertThat(position(id)).isEqualTo("pending b");
  }

  @Test
  void runDrivesOneJobThroughItsLongSteps() {
    define("three", traced("a"), traced("b").asLong(), traced("c").asLong());
    long other = enqueue("three");
    assertThat(worker().run(enqueue("three")).state()).isEqualTo(JobState.DONE);
    assertThat(trace).containsExactly("a", "b", "c");
    assertThat(position(other)).isEqualTo("pending a");
  }

  @Test
  void brokenDefinitionIsToldOnce() {
    write("workflows/typo.yaml", "steps: [{name: a, rnu: x}]");
    tick();
    int told = notices.size();
    write("workflows/fine.yaml", "steps: [{name: a, run: 'true'}]");
    tick();
    assertThat(notices).hasSize(told).anyMatch(line -> line.contains("typo.yaml:1:"));
  }

  @Test
  void troublesNameFailuresAndLongWaits() {
    define("bad", Step.of("a", job -> Outcome.fail("no bucket")));
    enqueue("bad");
    tick();
    enqueue("bad");
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1)))
        .singleElement()
        .asString()
        .contains("no bucket");
    clock.advance(Duration.ofDays(2));
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1)))
        .singleElement()
        .asString()
        .contains("job 2")
        .contains("ticks have stopped");
  }

  @Test
  void aListenerThatThrowsLeavesNoJobClaimed() {
    define("w", traced("a"));
    enqueue("w");
    long next = enqueue("w");
    TickListener broken =
        new TickListener() {
          @Override
          public void turnEnded(long id, String workflow, JobState state, String step) {
            throw new IllegalStateException("a bug in the listener");
          }
        };
    assertThatThrownBy(() -> worker().tick(TickOptions.defaults().parallel(1).listener(broken)))
        .hasMessageContaining("a bug in the listener");
    assertThat(position(next)).isEqualTo("pending a");
    tick();
    assertThat(position(next)).isEqualTo("done");
    assertThat(trace).containsExactly("a", "a");
  }
}
