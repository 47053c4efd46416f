package dev.stepworker.internal.engine.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class TimeFilterTest extends EngineTestBase {
  private final Instant start = clock.instant();

  private List<Long> ids(JobFilter filter) {
    return worker().jobs(filter, 50).stream().map(JobView::id).toList();
  }

  private Instant hour(int number) {
    return start.plus(Duration.ofHours(number));
  }

  /** All are created at hour 0. Job 2 is done then, 1 is aborted at hour 2, and 3 still sleeps. */
  private void makeJobs() {
    define("slow", Step.sleep("nap", Duration.ofDays(1)));
    define("quick", traced("a"));
    List.of("slow", "quick", "slow").forEach(this::enqueue);
    tick();
    clock.set(hour(2));
    control(1, new Control.Abort("enough"));
  }

  @Test
  void aJobGoesByItsEndOrElseByItsCreation() {
    makeJobs();
    JobFilter all = JobFilter.all();
    assertThat(ids(all.since(hour(2)))).containsExactly(1L);
    assertThat(ids(all.until(hour(2)))).containsExactly(3L, 2L);
    assertThat(ids(all.since(hour(0)).until(hour(1)).workflow("slow"))).containsExactly(3L);
    assertThat(ids(JobFilter.ids(List.of(1L, 2L)).since(hour(1)))).containsExactly(1L);
    assertThat(ids(all.since(Instant.MIN).until(Instant.MAX))).hasSize(3);
    assertThat(worker().status(all.until(hour(1)), 0).counts())
        .containsEntry(JobState.DONE, 1L)
        .containsEntry(JobState.PENDING, 1L)
        .containsEntry(JobState.ABORTED, 0L);
    assertThat(worker().dryRun(all.until(hour(1)), new Control.Delete(false)).changed())
        .containsExactly(2L, 3L);
    assertThatThrownBy(() -> all.until(hour(1)).since(hour(2)))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void jobsFarBelowTheNewestAreFoundInOrder() throws SQLException {
    makeJobs();
    clock.set(hour(5));
    enqueue("quick");
    sql("update jobs set id = 100000 where id = 4");
    JobFilter early = JobFilter.all().until(hour(3));
    assertThat(ids(early)).containsExactly(3L, 2L, 1L);
    assertThat(worker().jobs(early, 2)).extracting(JobView::id).containsExactly(3L, 2L);
    assertThat(ids(early.state(JobState.DONE).state(JobState.ABORTED))).containsExactly(2L, 1L);
  }
}
