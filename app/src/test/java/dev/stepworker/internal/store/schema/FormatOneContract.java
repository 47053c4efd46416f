package dev.stepworker.internal.store.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What the first release stored opens whole and carries on, on either database. */
@Tag("one-database")
abstract class FormatOneContract extends EngineTestBase {
  @BeforeEach
  void copyTheHome() throws IOException {
    FormatOneHome.copyTo(home);
  }

  @Test
  void itOpensWhole() {
    assertThat(
            worker().jobs(JobFilter.all(), 99).stream()
                .map(job -> job.id() + " " + position(job.id())))
        .containsExactly(
            "10 running each",
            "9 pending hear",
            "8 pending a",
            "7 pending a",
            "6 aborted a",
            "5 paused a",
            "4 failed a",
            "3 done",
            "2 done",
            "1 done");
    assertThat(Json.write(job(1).data()))
        .isEqualTo("{\"n\":9007199254740993,\"price\":1.10,\"text\":\"grüße\"}");
    assertThat(log(4)).contains("not yet mended");
    assertThat(job(10).progress())
        .extracting(Progress::done, Progress::failed, Progress::total)
        .containsExactly(2L, 1L, 6L);
    assertThat(worker().rules().list())
        .map(rule -> rule.name() + " " + rule.enabled())
        .containsExactly("count true", "off false", "stored true");
    assertThat(Json.write(worker().records("counter").find(RecordFilter.all())))
        .isEqualTo(
            "[{\"id\":1,\"name\":\"pings\",\"hits\":1,\"price\":null,\"at\":null,\"tags\":[],\"up\":null},"
                + "{\"id\":2,\"name\":\"full\",\"hits\":0,\"price\":1.10,\"at\":\"2026-01-02T03:04:05Z\",\"tags\":[\"a\"],\"up\":1}]");
    assertThat(worker().check()).isEmpty();
  }

  @Test
  void itCarriesOn() {
    assertCarriesOn(builder());
  }

  void assertCarriesOn(Worker.Builder builder) {
    write("mended", "");
    try (Worker worker = builder.open()) {
      assertThat(worker.enqueue(NewJob.of("plain").key("later"))).isEqualTo(7);
      worker.control(JobFilter.ids(List.of(4L, 5L, 6L)), new Control.Resume());
      IntStream.range(0, 3).forEach(n -> worker.tick());
      assertThat(worker.jobs(JobFilter.all(), 99))
          .allMatch(job -> job.state() == JobState.DONE)
          .map(JobView::workflow)
          .containsOnlyOnce("nightly")
          .doesNotContain("rule.off");
      assertThat(lines("items")).containsExactly("4", "5", "6");
      assertThat(worker.job(10).progress().failed()).isOne();
      assertThat(worker.job(9).data()).containsEntry("heard", Map.of("n", 2L));
      assertThat(worker.records("counter").load(1).orElseThrow()).containsEntry("hits", 2L);
    }
  }
}
