package dev.stepworker.internal.engine.step;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Cursor;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoopTest extends EngineTestBase {
  private final Set<String> broken = ConcurrentHashMap.newKeySet();

  private static Source numbers(int count) {
    return Source.list(IntStream.rangeClosed(1, count).boxed().toList());
  }

  /** Numbers from 1, three to a page. */
  private static Cursor cursor(int count) {
    return (job, position) ->
        IntStream.rangeClosed(position == null ? 1 : Integer.parseInt(position) + 1, count)
            .limit(3)
            .mapToObj(n -> new Cursor.Entry(Integer.toString(n), n))
            .toList();
  }

  private Step each(String name, Source source) {
    return Step.forEach(
        name,
        source,
        (job, item) -> {
          job.data().set("last", item.value());
          if (broken.contains(item.text())) {
            throw new IOException("broken " + item.text());
          }
          trace.add(item.text());
        });
  }

  private String counts(long id) {
    Progress progress = job(id).progress();
    return progress.done() + "+" + progress.failed() + "/" + progress.total();
  }

  private List<String> failedItems(long id) {
    List<String> items = new ArrayList<>();
    worker()
        .failedItems(
            id,
            Long.MAX_VALUE,
            item -> items.add(item.step() + " " + item.item() + " " + item.error()));
    return items;
  }

  @Test
  void runsEachItemThenTheCleanupThenTheNextStep() throws SQLException {
    define("w", each("each", numbers(1200)).cleanup(job -> trace.add("cleanup")), traced("after"));
    long id = enqueue("w");
    tick();
    assertThat(trace)
        .hasSize(1202)
        .doesNotHaveDuplicates()
        .startsWith("1", "2")
        .endsWith("1200", "cleanup", "after");
    assertThat(counts(id)).isEqualTo("1200+0/1200");
    assertThat(column("select count(*) from item_pages")).containsExactly("0");
  }

  @Test
  void emptyLoopIsDoneAfterItsCleanup() {
    define("w", each("each", numbers(0)).cleanup(job -> trace.add("cleanup")));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("cleanup");
    assertThat(position(id) + " " + counts(id)).isEqualTo("done 0+0/0");
  }

  @Test
  void failingItemIsRetriedAndThenFailsTheJobAtIt() {
    define("w", each("each", cursor(5)).batch(10).retry(Retry.defaults().maxAttempts(2)));
    broken.add("3");
    long id = enqueue("w");
    tick();
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(job(id).error()).isEqualTo("item 3 '3': broken 3");
    assertThat(job(id).data()).containsEntry("last", 2L);
    broken.clear();
    control(id, new Control.Resume());
    tick();
    assertThat(trace).containsExactly("1", "2", "3", "4", "5");
    assertThat(counts(id)).isEqualTo("5+0/5");
  }

  @Test
  void failedItemsAreRecordedAndOnlyTheyRunAgain() {
    define("w", each("each", numbers(4)).onError(OnError.CONTINUE), traced("after"));
    broken.addAll(List.of("2", "3"));
    long id = enqueue("w");
    tick();
    assertThat(position(id) + " " + counts(id)).isEqualTo("done 2+2/4");
    assertThat(failedItems(id)).containsExactly("each 2 broken 2", "each 3 broken 3");
    assertThat(notices).singleElement().asString().contains("2 failed items");
    broken.remove("3");
    control(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(trace).containsExactly("1", "4", "after", "3");
    assertThat(position(id) + " " + counts(id)).isEqualTo("done 3+1/4");
    assertThat(failedItems(id)).containsExactly("each 2 broken 2");
    broken.clear();
    control(id, new Control.Restart());
    tick();
    assertThat(control(id, new Control.RestartFailedItems(null)).refused())
        .containsValue("it has no failed items");
  }

  @Test
  void maxFailedStopsTheLoopAndItGoesOnAfterTheFailedItems() {
    define("w", each("each", numbers(5)).onError(OnError.CONTINUE).maxFailed(1));
    broken.addAll(List.of("1", "3"));
    long id = enqueue("w");
    tick();
    assertThat(position(id) + " " + counts(id)).isEqualTo("failed each 1+2/5");
    assertThat(job(id).error()).contains("max-failed");
    broken.clear();
    control(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(trace).containsExactly("2", "1", "3", "4", "5");
    assertThat(position(id) + " " + counts(id)).isEqualTo("done 5+0/5");
  }

  @Test
  void itemThatTimesOutIsRecordedAndTheNextOneRuns() {
    define(
        "w",
        Step.forEach(
                "each",
                numbers(2),
                (job, item) -> {
                  clock.advance(Duration.ofSeconds(item.text().equals("1") ? 2 : 0));
                  new CountDownLatch(item.text().equals("1") ? 1 : 0).await();
                })
            .timeout(Duration.ofSeconds(1))
            .onError(OnError.CONTINUE));
    long id = enqueue("w");
    tick();
    assertThat(failedItems(id)).containsExactly("each 1 timed out after 1s");
    assertThat(counts(id)).isEqualTo("1+1/2");
  }

  @Test
  void batchCheckpointsEverySoManyItems() {
    define(
        "w",
        Step.forEach(
                "each",
                numbers(7),
                (job, item) -> {
                  job.data().set("last", item.value());
                  trace.add(String.valueOf(job(job.id()).data().get("last")));
                })
            .batch(3));
    enqueue("w");
    tick();
    assertThat(trace).containsExactly("null", "null", "null", "3", "3", "3", "6");
  }

  @Test
  void itemKeepsItsKeyWhileItIsSuspendedAndEachItemHasItsOwn() {
    define(
        "w",
        Step.of(
                "each",
                job -> {
                  trace.add(job.idempotencyKey());
                  return trace.size() == 2 ? Outcome.suspend() : Outcome.done();
                })
            .forEach(cursor(3)));
    enqueue("w");
    tick();
    tick();
    assertThat(trace).hasSize(4);
    assertThat(trace.get(1)).isEqualTo(trace.get(2));
    assertThat(Set.copyOf(trace)).hasSize(3);
  }

  @Test
  void oversizedItemFailsTheJobBeforeAnyItemRuns() {
    define("w", each("each", Source.list(List.of("small", "x".repeat((1 << 20) + 1)))));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("failed each");
    assertThat(job(id).error()).contains("1 MiB");
    assertThat(trace).isEmpty();
  }

  @Test
  void cursorThatDoesNotMoveFailsInsteadOfLoopingForEver() {
    define("w", each("each", (Cursor) (job, position) -> List.of(new Cursor.Entry("same", 1))));
    long id = enqueue("w");
    tick();
    assertThat(job(id).error()).contains("'same' twice");
    assertThat(trace).hasSize(1);
  }

  @Test
  void envAndDirMayUseTheItemThoughTheSourceHasNone() {
    write("sub/keep", "");
    define(
        "w",
        Step.script("each", "echo \"$A\" > trace")
            .forEach(Source.command("echo sub"))
            .env("A", "is ${{ item }}")
            .dir("${{ item }}"));
    enqueue("w");
    tick();
    assertThat(lines("sub/trace")).containsExactly("is sub");
  }

  @Test
  void scriptSeesTheItemAndItsFields() {
    define(
        "w",
        Step.script("each", "echo \"$ITEM_FIRST_NAME|$ITEM|$(cat \"$WORKER_ITEM\")\" >> trace")
            .forEach(Source.list(List.of(Map.of("first name", "Zoë")))));
    enqueue("w");
    tick();
    assertThat(lines("trace"))
        .containsExactly("Zoë|{\"first name\":\"Zoë\"}|{\"first name\":\"Zoë\"}");
  }

  @org.junit.jupiter.params.ParameterizedTest
  @org.junit.jupiter.params.provider.MethodSource("seeds")
  void stopsAtAnyPointsNeverSkipAnItemAndCountEachOnce(int seed) {
    Random random = new Random(seed);
    int count = 1 + random.nextInt(seed % 5 == 0 ? 700 : 40);
    int batch = 1 + random.nextInt(6);
    AtomicInteger aborts = new AtomicInteger();
    define(
        "w",
        Step.of(
                "each",
                job -> {
                  trace.add(job.item().text());
                  job.data().set("sum", job.data().getLong("sum") + (Long) job.item().value());
                  switch (random.nextInt(count < 50 ? 12 : 200)) {
                    case 0 -> clock.advance(Duration.ofMinutes(1));
                    case 1 -> control(job.id(), new Control.Pause());
                    case 2 -> {
                      trace.remove(trace.size() - 1);
                      throw new IOException("flaky");
                    }
                    case 3 -> {
                      // As a kill does, this drops all since the last checkpoint.
                      aborts.incrementAndGet();
                      sql(
                          "update jobs set state = 'aborted', finished_at = due_at, standing ="
                              + " 'returning'");
                    }
                    default -> job.message("working");
                  }
                  return Outcome.done();
                })
            .forEach(seed % 2 == 0 ? numbers(count) : cursor(count))
            .batch(batch)
            .retry(Retry.defaults().delay(Duration.ZERO)));
    long id = enqueue(NewJob.of("w").with("sum", 0));
    while (job(id).state() != JobState.DONE) {
      control(id, new Control.Resume());
      tick();
    }
    assertThat(trace.stream().distinct())
        .containsExactlyElementsOf(
            IntStream.rangeClosed(1, count).mapToObj(Integer::toString).toList());
    assertThat(trace.size()).isLessThanOrEqualTo(count + aborts.get() * batch);
    assertThat(job(id).data()).containsEntry("sum", count * (count + 1L) / 2);
  }

  static IntStream seeds() {
    return IntStream.range(0, 30);
  }
}
