package dev.stepworker.internal.engine.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.Progress;
import dev.stepworker.model.TickResult;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a loop with several open items promises. */
class ParallelLoopTest extends NumberLoopTestBase {
  @Test
  void othersPassAnItemThatHangsAndEachIsStoredWhenItFinishes() {
    define(
        "w",
        loop(
            50,
            3,
            (job, item) -> {
              if (number(item) == 2) {
                gate.await();
              }
            }));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> String.valueOf(column("select cursor from jobs")).contains("\"done\":49"));
    gate.countDown();
    tick.join();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void itemsSeeOnlyTheirOwnChangesWhichAreMergedByName() {
    CyclicBarrier both = new CyclicBarrier(2);
    define(
        "w",
        loop(
            2,
            2,
            (job, item) -> {
              job.data().set("own" + item.text(), true);
              job.log("first of " + item.text());
              both.await();
              job.log("second of " + item.text());
              trace.add(job.data().toMap().keySet().toString());
            }));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactlyInAnyOrder("[own1]", "[own2]");
    assertThat(job(id).data()).containsOnlyKeys("own1", "own2");
    assertThat(log(id))
        .contains("item 1 '1'\nfirst of 1\nsecond of 1\n", "item 2 '2'\nfirst of 2\nsecond of 2\n");
  }

  @Test
  void aFailureStartsNoNewItemLetsTheOthersFinishAndIsThenRetried() {
    failing.add(1L);
    define(
        "w",
        loop(
                5,
                2,
                (job, item) -> {
                  if (number(item) == 2) {
                    until(() -> log(job.id()).contains("attempt 1 of 2 failed"));
                  }
                  traceOrFail(job, item);
                })
            .retry(Retry.defaults().maxAttempts(2)));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("1", "2");
    assertThat(job(id).attempts()).isOne();
    assertThat(job(id).error()).isEqualTo("item 1 '1': broke");
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(job(id).attempts()).isEqualTo(2);
    failing.clear();
    control(id, new Control.Resume());
    tick();
    assertThat(trace).containsExactlyInAnyOrder("1", "1", "1", "2", "3", "4", "5");
  }

  @Test
  void anItemThatWaitsKeepsItsKeyAndItsPlaceWhileTheOthersGoOn() {
    List<String> keys = new CopyOnWriteArrayList<>();
    Step step =
        Step.of(
            "each",
            job -> {
              if (number(job.item()) != 1) {
                return Outcome.done();
              }
              keys.add(job.idempotencyKey());
              return keys.size() == 1 ? Outcome.suspendFor(Duration.ofHours(1)) : Outcome.done();
            });
    define("w", step.forEach(Source.list(List.of(1, 2, 3, 4))).parallel(2));
    long id = enqueue("w");
    tick();
    tick();
    assertThat(job(id).progress().done()).isEqualTo(3);
    assertThat(job(id).dueAt()).isEqualTo(clock.instant().plus(Duration.ofHours(1)));
    control(id, new Control.Set(null, null, true));
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(keys).containsExactly(keys.get(0), keys.get(0));
  }

  @Test
  void aPauseLetsTheRunningItemsFinishAndCount() {
    CyclicBarrier all = new CyclicBarrier(3);
    define(
        "w",
        loop(
            9,
            3,
            (job, item) -> {
              if (number(item) <= 3) {
                all.await();
              }
              if (number(item) == 1) {
                control(job.id(), new Control.Pause());
              }
              until(() -> column("select pausing from jobs").equals(List.of("1")));
              trace.add(item.text());
            }));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("paused each");
    assertThat(job(id).progress().done()).isEqualTo(trace.size()).isEqualTo(3);
  }

  @Test
  void anAbortEndsEveryRunningItem() {
    define(
        "w",
        loop(
            9,
            3,
            (job, item) -> {
              trace.add("began");
              try {
                gate.await();
              } finally {
                trace.add("ended");
              }
            }));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.size() == 3);
    control(id, new Control.Abort(""));
    assertThat(trace).containsExactly("began", "began", "began", "ended", "ended", "ended");
    tick.join();
    assertThat(position(id)).isEqualTo("aborted each");
  }

  @Test
  void aTimeoutFailsOnlyItsItem() {
    define(
        "w",
        loop(
                4,
                2,
                (job, item) -> {
                  if (number(item) == 1) {
                    gate.await();
                  }
                })
            .timeout(Duration.ofSeconds(5))
            .onError(OnError.CONTINUE));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> job(id).progress() != null && job(id).progress().done() == 3);
    clock.advance(Duration.ofSeconds(6));
    tick.join();
    assertThat(job(id).failedItems()).isOne();
    assertThat(log(id)).contains("item 1 '1': timed out after 5s");
  }

  @Test
  void aLoopThatItsRateHasHeldIsStillUndone() {
    define(
        "w",
        loop(5, 4, this::traceOrFail).rate(2, Duration.ofHours(1)).undo(job -> trace.add("undo")));
    long id = enqueue("w");
    tick();
    control(id, new Control.AbortAndUndo(""));
    tick();
    assertThat(trace).containsExactlyInAnyOrder("1", "2", "undo");
  }

  @Test
  void recordIncrementsAllCountAndARefusedItemTakesNoOtherAlong() throws SQLException {
    write(
        "records/counter.yaml",
        "fields: {name: {type: string, unique: true}, hits: {type: int, default: 0}}");
    define(
        "w",
        loop(
                40,
                8,
                (job, item) -> {
                  job.records("counter").increment(Map.of("name", "all"), "hits", 1);
                  if (number(item) == 7) {
                    job.onCheckpoint(
                        connection -> {
                          throw new WorkerException("refused");
                        });
                  }
                })
            .batch(10)
            .onError(OnError.CONTINUE));
    long id = enqueue("w");
    tick();
    assertThat(column("select hits from record_counter")).containsExactly("39");
    assertThat(column("select number from failed_items")).containsExactly("7");
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void collectKeepsItemOrderAndRunningFailedItemsAgainReplacesTheirEntries() {
    failing.add(2L);
    define(
        "w",
        loop(4, 3, this::traceOrFail).filter("item != 3").onError(OnError.CONTINUE).collect("all"));
    long id = enqueue(NewJob.of("w").with("n", 1));
    tick();
    String others =
        "{item=1, outcome=done, data={n=1}, error=null}, %s, {item=4, outcome=done, data={n=4},"
            + " error=null}";
    assertThat(job(id).data())
        .hasToString(
            "{n=1, all=["
                + others.formatted("{item=2, outcome=failed, data={}, error=broke}")
                + "]}");
    failing.clear();
    control(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(job(id).data().get("all"))
        .hasToString(
            "[" + others.formatted("{item=2, outcome=done, data={n=2}, error=null}") + "]");
    Progress progress = job(id).progress();
    assertThat(List.of(progress.done(), progress.failed(), progress.skipped(), progress.total()))
        .containsExactly(3L, 0L, 1L, 4L);
  }

  @Test
  void aCollectPastTheLimitStopsEarlyAndLosesNoFinishedItem() {
    Step large =
        loop(
            20,
            1,
            (job, item) -> {
              trace.add(item.text());
              job.data().set("text", "x".repeat(1 << 20));
            });
    AtomicReference<Step> step = new AtomicReference<>(large.collect("all"));
    plugin(registry -> registry.add(Workflow.named("w").step(step.get()).build()));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("'all' cannot be collected", "4 MiB");
    assertThat(trace).hasSize(4);
    step.set(large);
    reopen();
    control(id, new Control.Resume());
    tick();
    assertThat(trace).hasSize(20).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({"1, 20, done", "1, 19.9, failed each", "4, 20, done", "4, 19.9, failed each"})
  void aShareIsOfTheItemsThatAreNotSkipped(int width, double percent, String expected) {
    failing.addAll(List.of(1L, 3L));
    define(
        "w",
        loop(20, width, this::traceOrFail)
            .filter("item <= 10")
            .onError(OnError.CONTINUE)
            .maxFailedPercent(percent));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo(expected);
  }

  @Test
  void aShareThatIsPassedStopsALoopOfKnownLengthAtOnce() {
    failing.addAll(List.of(1L, 2L));
    define("w", loop(20, 1, this::traceOrFail).onError(OnError.CONTINUE).maxFailedPercent(5));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("1", "2");
    assertThat(job(id).error()).startsWith("2 items failed, more than max-failed allows");
  }

  @Test
  void anItemThatIgnoresItsInterruptKeepsTheClaimAndLosesNothing() {
    define(
        "w",
        loop(
                4,
                2,
                (job, item) -> {
                  while (number(item) == 1 && gate.getCount() > 0) {
                    Thread.interrupted();
                    LockSupport.parkNanos(10_000_000);
                  }
                  trace.add(item.text());
                })
            .timeout(Duration.ofSeconds(5)));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> job(id).progress() != null && job(id).progress().done() == 3);
    clock.advance(Duration.ofSeconds(6));
    assertThat(tick.join().stuck()).containsExactly(id);
    gate.countDown();
    until(() -> column("select id from jobs where owner is not null").isEmpty());
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace).containsExactly("2", "3", "4", "1", "1");
  }
}
