package dev.stepworker.web.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.CleanupWorkflows;
import dev.stepworker.web.PageTestBase;
import org.junit.jupiter.api.Test;

class CleanupApiTest extends PageTestBase {
  private Reply control(String verb, String body) {
    return api("POST", "/api/jobs/1/" + verb, body);
  }

  @Test
  void aFailedCleanupIsGivenUpAndTheJobResumedInPlace() {
    write("workflows/backup.yaml", CleanupWorkflows.BACKUP);
    write("dump.fails", "");
    write("start.fails", "");
    worker().run(enqueue("backup"));
    assertThat(control("abort", "{\"undo\": true, \"skip_cleanup\": true}").status())
        .isEqualTo(400);
    assertThat(control("abort", "{\"skip_cleanup\": true}").json())
        .containsEntry("state", "failed");
    Reply refused = control("resume", "{}");
    assertThat(refused.status()).isEqualTo(409);
    assertThat(refused.body()).contains("--in-place");
    assertThat(control("resume", "{\"in_place\": true}").json())
        .containsEntry("state", "pending")
        .containsEntry("step", "dump");
  }

  @Test
  void failedItemsAfterFinallyRunOnlyInPlace() {
    write(
        "workflows/w.yaml",
        """
        retry: {max-attempts: 1}
        steps:
          - {name: each, for-each: {list: [1]}, on-error: continue, run: 'false'}
          - {name: dump, run: 'false'}
        finally: [{name: start, run: 'true'}]
        """);
    worker().run(enqueue("w"));
    assertThat(control("restart", "{\"failed_items\": true}").status()).isEqualTo(409);
    assertThat(control("restart", "{\"in_place\": true}").status()).isEqualTo(400);
    assertThat(control("restart", "{\"failed_items\": true, \"in_place\": true}").json())
        .containsEntry("state", "pending");
  }

  @Test
  void thePageSaysWhatAnAbortLeaves() {
    write("workflows/order.yaml", CleanupWorkflows.ORDER);
    enqueue("order");
    tick();
    assertThat(page("/jobs/bulk?verb=abort&job=1"))
        .contains("finally steps still run")
        .doesNotContain("and can be resumed");
    control("abort", "{}");
    assertThat(after(post("/jobs/1/delete"))).contains("steps reserve, charge are not undone");
  }

  @Test
  void anAbortUndoesOnRequest() {
    write("workflows/order.yaml", CleanupWorkflows.ORDER);
    enqueue("order");
    tick();
    assertThat(control("abort", "{\"undo\": true}").json()).containsEntry("ending", "aborted");
    tick();
    assertThat(api("GET", "/api/jobs/1", "").body())
        .contains("\"state\":\"aborted\"", "\"outcome\":\"undone\"", "\"undoes\":\"charge\"");
  }
}
