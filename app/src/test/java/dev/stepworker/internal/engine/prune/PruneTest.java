package dev.stepworker.internal.engine.prune;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.io.ByteArrayInputStream;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PruneTest extends EngineTestBase {
  @BeforeEach
  void defineWorkflow() {
    define(
        "w",
        Step.of(
            "only",
            job -> {
              job.log("x".repeat(2000));
              return job.data().has("fail") ? Outcome.fail("no") : Outcome.done();
            }));
  }

  private List<Long> ids() {
    return worker().status(JobFilter.all(), 99).jobs().stream().map(JobView::id).sorted().toList();
  }

  private void enqueueMany(int count) {
    worker()
        .enqueueRows(
            NewJob.of("w").tag("t"),
            new ByteArrayInputStream("{}\n".repeat(count).getBytes(UTF_8)),
            "rows",
            id -> {});
  }

  @Test
  void eachStateIsKeptForItsTime() throws SQLException {
    write("worker.yaml", "keep: {failed: 10d, aborted: forever}");
    enqueue("w");
    enqueue(NewJob.of("w").with("fail", true));
    control(enqueue("w"), new Control.Abort(""));
    enqueue(NewJob.of("w").paused());
    tick();
    clock.advance(Duration.ofDays(7));
    assertThat(worker().countPrunable()).isOne();
    tick();
    assertThat(ids()).containsExactly(2L, 3L, 4L);
    clock.advance(Duration.ofDays(9999));
    assertThat(worker().prune()).isOne();
    assertThat(ids()).containsExactly(3L, 4L);
    assertThat(column("select count(*) from logs")).containsExactly("0");
  }

  @Test
  void jobThatAnotherStillNeedsIsKept() {
    long done = enqueue("w");
    long failed = enqueue(NewJob.of("w").with("fail", true));
    long waiting = enqueue(NewJob.of("w").after(done).after(failed));
    tick();
    clock.advance(Duration.ofDays(365));
    tick();
    assertThat(ids()).containsExactly(done, failed, waiting);
    control(waiting, new Control.Delete(false));
    tick();
    assertThat(ids()).isEmpty();
  }

  @Test
  void tickPrunesABoundedAmountButMoreThanItFinishes() throws SQLException {
    enqueueMany(12_000);
    sql("update jobs set state = 'done', step = null, finished_at = 1");
    enqueueMany(100);
    tick();
    assertThat(worker().status(JobFilter.all(), 0).counts().get(JobState.DONE))
        .isBetween(101L, 2_000L);
  }

  @Test
  void databaseFileStopsGrowingUnderSteadyUse() throws SQLException {
    assumeTrue(!usesPostgres(), "PostgreSQL's autovacuum frees its pages");
    List<Long> pages = new ArrayList<>();
    for (int week = 0; week < 8; week++) {
      enqueueMany(350);
      tick();
      clock.advance(Duration.ofDays(7));
      pages.add(Long.valueOf(column("pragma page_count").get(0)));
    }
    // The file also grows while the history fills, which takes the first weeks.
    assertThat(pages.get(7)).isLessThanOrEqualTo(pages.get(4) + 5);
  }
}
