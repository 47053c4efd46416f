package dev.stepworker.internal.store.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Each checkpoint rewrites its job's row, so nothing large may be in that row. */
class LargeDataTest extends EngineTestBase {
  private static final String LARGE = "x".repeat(100_000);

  private void assertRowsAreSmall() throws SQLException {
    assertThat(column("select length(data || input || coalesce(event, '')) from jobs"))
        .isNotEmpty()
        .allMatch(length -> Integer.parseInt(length) < 1000);
  }

  @Test
  void largeInputStaysOutOfTheRowThroughChangesAndARestart() throws SQLException {
    define(
        "w",
        Step.instant("a", job -> job.data().set("text", job.data().getString("text") + "needle")));
    long id = enqueue(NewJob.of("w").with("text", LARGE));
    assertRowsAreSmall();

    tick();
    assertRowsAreSmall();
    assertThat(job(id).data()).isEqualTo(Map.of("text", LARGE + "needle"));
    assertThat(worker().jobs(JobFilter.all().containing("needle"), 9))
        .map(JobView::id)
        .containsExactly(id);

    control(id, new Control.Restart());
    assertRowsAreSmall();
    assertThat(job(id).data()).isEqualTo(Map.of("text", LARGE));

    control(id, new Control.Delete(true));
    assertThat(column("select name from large_texts")).isEmpty();
  }

  @Test
  void dataMayGrowLargeAndSmallAgainInJobsThatEndTogether() throws SQLException {
    define(
        "w",
        Step.of(
            "a",
            job -> {
              boolean first = !job.data().has("text");
              job.data().set("text", first ? LARGE + job.id() : "small");
              return first ? Outcome.suspend() : Outcome.done();
            }));
    for (int n = 0; n < 8; n++) {
      enqueue("w");
    }

    tick();
    assertRowsAreSmall();
    assertThat(worker().jobs(JobFilter.all(), 9))
        .hasSize(8)
        .allMatch(job -> job.data().equals(Map.of("text", LARGE + job.id())));

    tick();
    assertThat(worker().jobs(JobFilter.all(), 9))
        .allMatch(job -> job.data().equals(Map.of("text", "small")));
  }

  @Test
  void aRulesJobKeepsItsLargeEventApartToo() throws SQLException {
    write("events/hook.yaml", "fields: {body: string}");
    write("rules/r.yaml", "{on: hook, then: [{uses: set, with: {n: '${{ size(event.body) }}'}}]}");
    worker().events().emit(NewEvent.of("hook").with("body", LARGE));

    tick();

    assertRowsAreSmall();
    assertThat(job(1).data()).containsEntry("n", (long) LARGE.length());
  }
}
