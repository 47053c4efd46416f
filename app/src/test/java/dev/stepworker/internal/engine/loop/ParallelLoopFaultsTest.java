package dev.stepworker.internal.engine.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Refused checkpoints, broken filters and deaths, while a loop has several items open. */
class ParallelLoopFaultsTest extends NumberLoopTestBase {
  @Test
  void aRefusedRepeatCountsItsItemOnceAndSkipsNoOther() {
    Step step =
        Step.of(
            "each",
            job -> {
              trace.add(job.item().text());
              if (number(job.item()) == 1 && failing.add(1L)) {
                job.onCheckpoint(
                    connection -> {
                      throw new WorkerException("refused");
                    });
                return Outcome.repeat();
              }
              return Outcome.done();
            });
    define(
        "w",
        step.forEach(Source.list(LongStream.rangeClosed(1, 12).boxed().toList()))
            .parallel(2)
            .batch(5)
            .onError(OnError.CONTINUE));
    long id = enqueue("w");
    tick();
    assertThat(trace).hasSize(12).doesNotHaveDuplicates();
    assertThat(job(id).progress().done()).isEqualTo(11);
  }

  @Test
  void attemptsRunOutIfNotEvenTheFailureCanBeStored() throws SQLException {
    failing.add(1L);
    define(
        "w",
        loop(1, 2, this::traceOrFail)
            .onError(OnError.CONTINUE)
            .retry(Retry.defaults().maxAttempts(3)));
    sql("alter table failed_items add column extra integer check (extra is not null)");
    long id = enqueue("w");
    for (int i = 0; i < 4; i++) {
      tick();
      clock.advance(Duration.ofHours(1));
    }
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(trace).hasSize(3);
  }

  @Test
  void anItemWhoseCheckpointWasRefusedIsNotCollectedWhenAnotherFinishesTheJob() {
    Step step =
        Step.of(
            "each",
            job -> {
              if (number(job.item()) == 2) {
                gate.await();
                return Outcome.finishJob();
              }
              job.onCheckpoint(
                  connection -> {
                    gate.countDown();
                    throw new WorkerException("refused");
                  });
              return Outcome.done();
            });
    define("w", step.forEach(Source.list(List.of(1, 2))).parallel(2).collect("all"));
    long id = enqueue("w");
    tick();
    assertThat(job(id).data().get("all"))
        .asInstanceOf(InstanceOfAssertFactories.LIST)
        .extracting("item")
        .containsExactly(2L);
  }

  @Test
  void anItemThatFinishesTheJobCountsOnlyWithThatEndAndIsCollected() {
    Step step =
        Step.of(
            "each",
            job -> {
              job.data().set("n", number(job.item()));
              if (number(job.item()) == 2 && failing.add(2L)) {
                job.onCheckpoint(
                    connection -> {
                      throw new WorkerException("refused");
                    });
              }
              return number(job.item()) == 2 ? Outcome.finishJob() : Outcome.done();
            });
    define(
        "w", step.forEach(Source.list(List.of(1, 2))).parallel(2).collect("all"), traced("never"));
    long id = enqueue("w");
    tick();
    assertThat(position(id) + ": " + job(id).error()).isEqualTo("pending each: refused");
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).data().get("all").toString())
        .containsSubsequence("data={n=1}", "data={n=2}");
    assertThat(trace).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void aFiltersErrorNamesItsItemAndLetsTheEarlierOnesRun(int width) {
    define(
        "w",
        loop(6, width, this::traceOrFail)
            .filter("12 / (4 - item) > 0")
            .retry(Retry.defaults().maxAttempts(1)));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactlyInAnyOrder("1", "2", "3");
    assertThat(job(id).error()).startsWith("item 4 '4': filter: ");
  }

  @Test
  void anItemThatKeepsKillingItsWorkerRunsAloneAndThenFailsTheJob() throws SQLException {
    Step step =
        Step.of(
            "each",
            job -> {
              trace.add(job.item().text());
              if (number(job.item()) == 2) {
                // Leaves the item open without a result, as a death does.
                throw new StoreFailure(new WorkerException("died"));
              }
              return Outcome.suspend();
            });
    define("w", step.forEach(Source.list(List.of(1, 2))).parallel(2));
    long id = enqueue("w");
    for (int death = 1; death <= 3; death++) {
      trace.clear();
      assertThatThrownBy(this::tick).hasMessage("died");
      sql("update jobs set crashes = 1");
    }
    assertThat(trace).containsExactly("2");
    tick();
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(job(id).error()).startsWith("item 2 '2': its worker died 3 times");
  }
}
