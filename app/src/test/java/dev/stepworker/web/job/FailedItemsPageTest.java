package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.web.PageTestBase;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailedItemsPageTest extends PageTestBase {
  private void failItems(int count) {
    define(
        "w",
        Step.forEach(
                "each",
                Source.list("${{ data.items }}"),
                (job, item) -> {
                  throw new IllegalStateException("refused");
                })
            .onError(OnError.CONTINUE),
        Step.of(
            "report",
            job -> {
              job.progress(5, 5);
              return Outcome.done();
            }));
    worker().run(enqueue(NewJob.of("w").with("items", IntStream.range(0, count).boxed().toList())));
  }

  @Test
  void theyShowOnTheJobAndInListsAfterALaterStepReportsProgress() {
    failItems(1);
    assertThat(page("/jobs/1"))
        .contains("Done, but 1 item failed.")
        .doesNotContain("notice success");
    String embed =
        api("GET", "/api/jobs/1/embed", "").json().get("url").toString().replace(root(), "");
    assertThat(List.of("/", "/jobs", "/workflows/w", embed))
        .allSatisfy(path -> assertThat(page(path)).contains("1 item failed"));
    assertThat(api("GET", "/api/jobs/1", "").json()).containsEntry("failed_items", 1L);
  }

  @Test
  void theJobSaysHowManyOfThemItLists() {
    failItems(21);
    assertThat(page("/jobs/1")).contains("The first 20 of 21");
  }
}
