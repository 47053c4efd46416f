package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.web.PageTestBase;
import java.util.List;
import org.junit.jupiter.api.Test;

class LocksPageTest extends PageTestBase {
  @Test
  void jobShowsItsLocksAsTextAndNamesTheHolder() {
    write("workflows/w.yaml", "{lock: 'c-${{ data.c }}', steps: [{name: a, sleep: 1h}]}");
    enqueue(NewJob.of("w").with("c", "<b>"));
    enqueue(NewJob.of("w").with("c", "<b>"));
    tick();
    assertThat(page("/jobs/2"))
        .contains("<dt>Locks</dt><dd>c-&lt;b&gt;</dd>", "is held by job 1")
        .doesNotContain("c-<b>");
    assertThat(api("GET", "/api/jobs/2", "").json()).containsEntry("locks", List.of("c-<b>"));
  }
}
