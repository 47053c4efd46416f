package dev.stepworker.internal.engine.journal;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.view.WorkedFormatter;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.Control;
import dev.stepworker.model.StepTiming;
import dev.stepworker.model.StepView;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The steps move the test's clock, so every time is exact. */
class StepTimesTest extends EngineTestBase {
  private final Instant start = clock.instant();
  private final AtomicInteger failures = new AtomicInteger();

  private Step taking(String name, int seconds) {
    return Step.instant(name, job -> clock.advance(ofSeconds(seconds)));
  }

  private Step failingAfter(String name, int seconds) {
    return Step.instant(
        name,
        job -> {
          clock.advance(ofSeconds(seconds));
          if (failures.getAndDecrement() > 0) {
            throw new WorkerException("broke");
          }
        });
  }

  private StepTiming ran(int from, int to, int worked, int attempts) {
    return new StepTiming(
        start.plusSeconds(from), start.plusSeconds(to), ofSeconds(worked), attempts);
  }

  private void tickAfter(int seconds) {
    clock.advance(ofSeconds(seconds));
    tick();
  }

  @Test
  void waitsBetweenTicksDoNotCount() {
    define(
        "w",
        taking("a", 2),
        traced("never").when("1 > 2"),
        Step.sleep("nap", ofSeconds(30)),
        taking("b", 3).asLong());
    long id = enqueue("w");
    assertThat(job(id).startedAt()).isNull();
    assertThat(job(id).worked()).isNull();
    tickAfter(10);
    tickAfter(60);
    tickAfter(60);

    assertThat(job(id).startedAt()).isEqualTo(start.plusSeconds(10));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(5));
    assertThat(job(id).steps())
        .extracting(StepView::timing)
        .containsExactly(ran(10, 12, 2, 1), null, ran(12, 72, 0, 1), ran(132, 135, 3, 1));
  }

  @Test
  void retriesAndAResumeAddToTheStepButNotYetIsNoAttempt() {
    AtomicInteger calls = new AtomicInteger();
    Step step =
        Step.of(
            "a",
            job -> {
              clock.advance(ofSeconds(1));
              return switch (calls.incrementAndGet()) {
                case 1, 3 -> throw new WorkerException("broke");
                case 2 -> Outcome.suspend();
                default -> Outcome.done();
              };
            });
    define("w", step.retry(Retry.defaults().maxAttempts(2).delay(ofSeconds(1))));
    long id = enqueue("w");
    tick();
    assertThat(job(id).steps().get(0).timing())
        .isEqualTo(new StepTiming(start, null, ofSeconds(1), 1));
    tickAfter(99);
    tickAfter(99);
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).steps().get(0).timing()).isEqualTo(ran(0, 201, 3, 2));

    control(id, new Control.Resume());
    assertThat(job(id).steps().get(0).timing())
        .isEqualTo(new StepTiming(start, null, ofSeconds(3), 2));
    tickAfter(99);
    assertThat(job(id).steps().get(0).timing()).isEqualTo(ran(0, 301, 4, 3));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(4));
  }

  @Test
  void aRestartAtAStepAddsToTheJobAndAWholeOneBeginsAnew() {
    define("w", taking("a", 1), taking("b", 2));
    long id = enqueue("w");
    tick();
    control(id, new Control.RestartAt("b"));
    tickAfter(7);
    assertThat(job(id).startedAt()).isEqualTo(start);
    assertThat(job(id).worked()).isEqualTo(ofSeconds(5));
    assertThat(job(id).steps())
        .extracting(StepView::timing)
        .containsExactly(ran(0, 1, 1, 1), ran(10, 12, 2, 1));

    control(id, new Control.Restart());
    assertThat(job(id).worked()).isNull();
    tickAfter(8);
    assertThat(job(id).startedAt()).isEqualTo(start.plusSeconds(20));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(3));
  }

  @Test
  void aJobThatIsMovedToAStepBeforeItsFirstTurnHasTimes() {
    define("w", taking("a", 1), taking("b", 2));
    long id = enqueue("w");
    control(id, new Control.RestartAt("b"));
    assertThat(job(id).worked()).isNull();
    tickAfter(5);
    assertThat(job(id).startedAt()).isEqualTo(start.plusSeconds(5));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(2));
  }

  @Test
  void aRestartPastASleepStillCountsItAsSkipped() {
    define("w", Step.sleep("nap", ofSeconds(30)), taking("b", 2));
    long id = enqueue("w");
    tick();
    control(id, new Control.RestartAt("b"));
    assertThat(job(id).steps().get(0).outcome()).isEqualTo("skipped");
  }

  @Test
  void theCleanupHasTimesOfItsOwn() {
    failures.set(1);
    define(
        Workflow.named("w")
            .retry(Retry.defaults().maxAttempts(1))
            .step(failingAfter("a", 1).undo(taking("back", 2)))
            .onEnd(taking("f", 4)));
    long id = enqueue("w");
    tick();
    assertThat(job(id).steps().get(0).timing()).isEqualTo(ran(0, 1, 1, 1));
    assertThat(job(id).cleanup())
        .extracting(CleanupView::timing)
        .containsExactly(ran(1, 3, 2, 1), ran(3, 7, 4, 1));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(7));
  }

  @Test
  void aStepThatAbortsItsJobIsNotChargedForTheCleanup() {
    define(
        Workflow.named("w").step(Step.of("a", job -> Outcome.abort("no"))).onEnd(taking("f", 4)));
    long id = enqueue("w");
    tick();
    assertThat(job(id).steps().get(0).timing())
        .isEqualTo(new StepTiming(start, null, Duration.ZERO, 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAbortedCallKeepsItsTime(boolean withFinally) {
    Workflow.Builder workflow =
        Workflow.named("w")
            .step(
                Step.instant(
                    "a",
                    job -> {
                      clock.advance(ofSeconds(3));
                      trace.add("began");
                      new CountDownLatch(1).await();
                    }));
    define(withFinally ? workflow.onEnd(taking("f", 4)) : workflow);
    long id = enqueue("w");
    CompletableFuture<?> tick = tickInBackground();
    until(() -> trace.contains("began"));
    assertThat(job(id).steps().get(0).timing())
        .isEqualTo(new StepTiming(start, null, Duration.ZERO, 1));
    assertThat(WorkedFormatter.job(job(id), clock.instant())).isEqualTo("3.0s");
    control(id, new Control.Abort("enough"));
    tick.join();

    assertThat(position(id)).isEqualTo("aborted a");
    assertThat(job(id).steps().get(0).timing())
        .isEqualTo(new StepTiming(start, null, ofSeconds(3), 1));
    assertThat(job(id).worked()).isEqualTo(ofSeconds(withFinally ? 7 : 3));
  }

  @Test
  void aLoopShowsItsTimeAsOfItsLastCheckpoint() {
    write("items", "1\n2\n3\n");
    define(
        "w",
        Step.forEach(
                "each",
                Source.lines("items"),
                (job, item) -> {
                  clock.advance(ofSeconds(1));
                  trace.add(
                      requireNonNull(job(job.id()).steps().get(0).timing()).worked().toString());
                })
            .batch(1));
    enqueue("w");
    tick();
    assertThat(trace).containsExactly("PT0S", "PT1S", "PT2S");
  }

  @Test
  void itemsThatRunTogetherCountOnce() {
    write("items", "1\n2\n3\n");
    CyclicBarrier together = new CyclicBarrier(3, () -> clock.advance(ofSeconds(2)));
    define(
        "w",
        Step.forEach("each", Source.lines("items"), (job, item) -> together.await()).parallel(3));
    long id = enqueue("w");
    tick();
    assertThat(job(id).steps().get(0).timing()).isEqualTo(ran(0, 2, 2, 1));
  }

  @Test
  void aParentHasNoneOfItsChildsTime() {
    define("child", taking("a", 2));
    define("w", Step.workflow("start", "child", Map.of()));
    long id = enqueue("w");
    until(() -> tick() != null && position(id).equals("done"));
    assertThat(job(id).steps().get(0).timing()).isEqualTo(ran(0, 2, 0, 1));
    assertThat(job(id + 1).worked()).isEqualTo(ofSeconds(2));
  }

  @Test
  void aJobThatFormatOneBeganGetsNoTimes() throws SQLException {
    define("w", taking("a", 1), taking("b", 2).asLong());
    long id = enqueue("w");
    tick();
    sql("update jobs set started_at = null, worked_millis = null, journal = null");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).startedAt()).isNull();
    assertThat(job(id).worked()).isNull();
    assertThat(job(id).steps()).extracting(StepView::timing).containsExactly(null, null);
  }
}
