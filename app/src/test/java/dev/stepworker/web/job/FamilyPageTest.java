package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.PageTestBase;
import java.util.List;
import org.junit.jupiter.api.Test;

class FamilyPageTest extends PageTestBase {
  @Test
  void parentAndChildLinkToEachOther() {
    write("workflows/parent.yaml", "{give-up-after: 1d, steps: [{name: down, workflow: child}]}");
    write("workflows/child.yaml", "{title: '<b>', steps: [{name: hold, sleep: 1h}]}");
    enqueue("parent");
    tick();
    assertThat(page("/jobs/1"))
        .contains(
            "<h2>Children</h2>",
            "/jobs?parent=1",
            "#2 &lt;b&gt;",
            "Waits for its child job",
            "Gives up");
    assertThat(page("/jobs/2")).containsPattern("<dt>Parent</dt><dd><a href=\"[^\"]*/jobs/1\"");
    assertThat(page("/jobs?parent=1"))
        .contains("Children of job #1", "/jobs/2")
        .doesNotContain("/jobs/1\"");
    assertThat((List<?>) api("GET", "/api/jobs?parent=1", "").json().get("jobs")).hasSize(1);
    assertThat(api("GET", "/api/jobs?parent=x", "").json().toString())
        .contains("must be a job's id");
  }

  @Test
  void jobShowsItsItemsInFlightAsTextAndItsSkippedItems() {
    write(
        "workflows/w.yaml",
        "steps: [{name: each, for-each: {list: [a, '<i>']}, filter: \"item != 'a'\", parallel: 2,"
            + " run: exit 75}]");
    enqueue("w");
    tick();
    assertThat(page("/jobs/1")).contains("Items in flight", "&lt;i&gt;", "1 skipped", "50%");
  }
}
