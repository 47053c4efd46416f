package dev.stepworker.internal.engine.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Cursor;
import dev.stepworker.api.Job;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded runs over widths, batches, finishing orders, failures and stops. Each item stores a row
 * with its checkpoint, so the table shows exactly which calls have counted.
 */
@Tag("many-cases")
class ParallelLoopPropertyTest extends EngineTestBase {
  private static final int ITEMS = 60;

  /** What an item's call does before it succeeds. */
  private enum Mishap {
    NONE,
    THROWS,
    NOT_YET,
    SUSPENDS,
    REPEATS,
    REFUSED,
    PAUSES,
    ABORTS,
    USES_BUDGET
  }

  private final Map<Long, Mishap> planned = new ConcurrentHashMap<>();
  private final Map<Long, Integer> successes = new ConcurrentHashMap<>();
  private final Queue<CompletableFuture<Void>> aborts = new ConcurrentLinkedQueue<>();
  private final AtomicReference<Workflow> workflow = new AtomicReference<>();
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicInteger mostRunning = new AtomicInteger();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void noItemIsSkippedAndOnlyThoseInFlightRepeat(long seed) throws SQLException {
    Random random = new Random(seed);
    boolean live = random.nextBoolean();
    boolean collects = random.nextBoolean();
    boolean goesOn = random.nextBoolean();
    for (long item = 1; item <= ITEMS; item++) {
      Mishap[] all = Mishap.values();
      planned.put(item, random.nextInt(4) == 0 ? all[random.nextInt(all.length)] : Mishap.NONE);
    }
    sql("create table counted (item integer)");
    long id = 0;
    long mayRepeat = 0;
    for (int turn = 0; id == 0 || job(id).state() != JobState.DONE; turn++) {
      assertThat(turn).isLessThan(200);
      int width = 1 + random.nextInt(8);
      int batch = random.nextBoolean() ? 1 : 1 + random.nextInt(10);
      id = define(width, batch, live, collects, goesOn, seed);
      mostRunning.set(0);
      long lossesBefore = left(Mishap.ABORTS) + left(Mishap.REFUSED);
      tick();
      aborts.forEach(CompletableFuture::join);
      assertThat(mostRunning.get()).isLessThanOrEqualTo(width);
      mayRepeat += (lossesBefore - left(Mishap.ABORTS) - left(Mishap.REFUSED)) * (width + batch);
      assertThat(job(id).state()).as(log(id)).isNotEqualTo(JobState.FAILED);
      if (job(id).state() == JobState.PAUSED || job(id).state() == JobState.ABORTED) {
        control(id, new Control.Resume());
      }
      clock.advance(Duration.ofMinutes(random.nextInt(90)));
    }
    List<String> wanted =
        LongStream.rangeClosed(1, ITEMS)
            .filter(item -> item % 7 != 0)
            .mapToObj(String::valueOf)
            .toList();
    assertThat(column("select item from counted order by item")).isEqualTo(wanted);
    assertThat(successes.values().stream().mapToLong(calls -> calls - 1).sum())
        .isLessThanOrEqualTo(mayRepeat);
    Progress progress = job(id).progress();
    assertThat(List.of(progress.done(), progress.failed(), progress.skipped(), progress.total()))
        .containsExactly((long) wanted.size(), 0L, ITEMS / 7L, (long) ITEMS);
    if (collects) {
      assertThat((List<?>) job(id).data().get("all"))
          .map(entry -> Json.object(Json.object(entry).get("data")).get("seen").toString())
          .isEqualTo(wanted);
    }
  }

  private long left(Mishap mishap) {
    return planned.values().stream().filter(mishap::equals).count();
  }

  /** Defines the workflow anew, as an edit would, and gives the job. */
  private long define(
      int width, int batch, boolean live, boolean collects, boolean goesOn, long seed) {
    Step step =
        Step.of("each", job -> call(job, seed))
            .forEach(
                live
                    ? pagesOfFive()
                    : Source.list(LongStream.rangeClosed(1, ITEMS).boxed().toList()))
            .filter(job -> job.item().as(Long.class) % 7 != 0)
            .parallel(width)
            .batch(batch)
            .retry(Retry.defaults().maxAttempts(20));
    step = goesOn ? step.onError(OnError.CONTINUE).retryItems(true) : step;
    if (workflow.getAndSet(Workflow.named("w").step(collects ? step.collect("all") : step).build())
        == null) {
      plugin(registry -> registry.add(workflow.get()));
    }
    reopen();
    return worker().status(JobFilter.all(), 1).jobs().isEmpty() ? enqueue("w") : 1;
  }

  private static Cursor pagesOfFive() {
    return (job, after) -> {
      long first = after == null ? 1 : Long.parseLong(after) + 1;
      return LongStream.range(first, Math.min(first + 5, ITEMS + 1))
          .mapToObj(item -> new Cursor.Entry("" + item, item))
          .toList();
    };
  }

  private Outcome call(Job job, long seed) {
    mostRunning.accumulateAndGet(running.incrementAndGet(), Math::max);
    try {
      long item = job.item().as(Long.class);
      // This only shuffles the order in which items finish. Nothing waits for it.
      LockSupport.parkNanos(new Random(seed * 1000 + item).nextInt(3_000_000));
      switch (planned.put(item, Mishap.NONE)) {
        case THROWS -> throw new WorkerException("broke");
        case NOT_YET -> {
          return Outcome.suspend();
        }
        case SUSPENDS -> {
          return Outcome.suspendFor(Duration.ofMinutes(30));
        }
        case REPEATS -> {
          return Outcome.repeat();
        }
        case REFUSED ->
            job.onCheckpoint(
                connection -> {
                  throw new WorkerException("refused");
                });
        case PAUSES -> control(job.id(), new Control.Pause());
        case ABORTS -> abortSoon(job);
        case USES_BUDGET -> clock.advance(Duration.ofMinutes(1));
        default -> {}
      }
      successes.merge(item, 1, Integer::sum);
      job.data().set("seen", item);
      job.onCheckpoint(
          connection -> {
            try (Statement insert = connection.createStatement()) {
              insert.execute("insert into counted values (" + item + ")");
            }
          });
      return Outcome.done();
    } finally {
      running.decrementAndGet();
    }
  }

  /** An abort waits for the job's calls to stop, so it cannot come from one. */
  private void abortSoon(Job job) {
    long id = job.id();
    aborts.add(
        CompletableFuture.runAsync(
            () -> control(id, new Control.Abort("")), task -> new Thread(task).start()));
  }
}
