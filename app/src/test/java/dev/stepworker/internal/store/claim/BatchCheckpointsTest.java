package dev.stepworker.internal.store.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BatchCheckpointsTest extends EngineTestBase {
  @Test
  void onlyTheOwnersUndisturbedJobsEndTogether() throws SQLException {
    claimJobs(8);
    sql("update jobs set pausing = 1 where id = 3");
    sql("update jobs set awaited = 1 where id = 4");
    sql("update jobs set owner = 8 where id = 5");
    sql("update jobs set state = 'aborted', standing = 'returning', finished_at = 1 where id = 6");

    // Jobs 2 and 7 end alike, and job 8 like no other.
    assertThat(save(8, this::ending)).containsExactlyInAnyOrder(1L, 2L, 7L);

    assertThat(
            column(
                "select state || ' ' || coalesce(owner, 0) || ' ' || data from jobs order by id"))
        .containsExactly(
            "done 0 {\"n\":1.10}",
            "pending 0 {}",
            "running 7 {}",
            "running 7 {}",
            "running 8 {}",
            "aborted 7 {}",
            "pending 0 {}",
            "running 7 {}");
    assertThat(job(2))
        .extracting(
            JobView::title,
            JobView::message,
            JobView::error,
            JobView::attempts,
            JobView::progress,
            JobView::dueAt)
        .containsExactly(
            "second",
            "said",
            "no",
            1,
            new Progress(1, 3L, 2, Duration.ofNanos(4)),
            clock.instant().plusSeconds(60));
  }

  @Test
  void textsThatMeanSomethingInAnArrayStayText() throws SQLException {
    List<String> texts = List.of("NULL", "{a,b}", "\"q\" \\", "", " a ", "007", "\uD83D\uDE00");
    claimJobs(texts.size());
    TurnResult done = TurnResult.finished(JobState.DONE, clock.instant(), null);

    Set<Long> saved =
        save(
            texts.size(),
            (id, at) -> {
              String text = texts.get(id.intValue() - 1);
              return new Checkpoint(
                  id, at.arriveAt(null), null, text, text, null, null, null, false, done);
            });

    assertThat(saved).hasSameSizeAs(texts);
    assertThat(column("select title from jobs order by id")).isEqualTo(texts);
    assertThat(column("select message from jobs order by id")).isEqualTo(texts);
  }

  private void claimJobs(int count) throws SQLException {
    define("w", traced("a"));
    LongStream.rangeClosed(1, count).forEach(id -> enqueue("w"));
    sql("update jobs set state = 'running', standing = 'started', owner = 7");
  }

  private Set<Long> save(int count, BiFunction<Long, Position, Checkpoint> ending) {
    Home opened = Home.open(home, databaseUrl(), List.of());
    try (Store store = new Store(opened.settings(), opened.secrets(), home.resolve("state"))) {
      return store.write(
          tx ->
              tx.batchCheckpoints()
                  .save(
                      LongStream.rangeClosed(1, count)
                          .mapToObj(id -> ending.apply(id, tx.jobs().require(id).position()))
                          .map(checkpoint -> new BatchCheckpoints.Last(checkpoint, 7))
                          .toList()));
    }
  }

  private Checkpoint ending(long id, Position at) {
    return id == 2 || id >= 7
        ? new Checkpoint(
            id,
            at.failed(id == 8 ? "other" : "no"),
            null,
            "second",
            "said",
            new Progress(1, 3L, 2, Duration.ofNanos(4)),
            1500L,
            null,
            false,
            TurnResult.waiting(WaitReason.RETRY, clock.instant().plusSeconds(60), "attempt 1"))
        : new Checkpoint(
            id,
            at.arriveAt(null),
            "{\"n\":1.10}",
            "first",
            null,
            null,
            null,
            "{\"runs\":[]}",
            false,
            TurnResult.finished(JobState.DONE, clock.instant(), null));
  }
}
