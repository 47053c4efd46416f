package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Failed items stay in sight after a later step has replaced their loop's progress. */
class EarlierFailedItemsTest {
  @TempDir Path home;
  private Console console;

  @BeforeEach
  void declare() throws IOException {
    console = new Console(home);
    console.write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, for-each: {list: [0, 1]}, on-error: continue, run: 'test -e lenient || exit $ITEM'}
          - {name: b, for-each: {list: [1, 1]}, on-error: continue, run: 'test -e lenient'}
          - {name: c, run: 'echo 5/5 sent > "$WORKER_STATUS"'}
        """);
  }

  @Test
  void runStatusAndWhyCountThem() {
    assertThat(console.expect(0, "run", "w").err())
        .contains("3 items failed", "worker failed-items 1");
    assertThat(console.call("status")).contains("3 items failed");
    assertThat(console.call("status", "1"))
        .contains("3 failed items", "worker restart 1 --failed-items");
    assertThat(console.call("why", "1")).contains("3 items failed", "worker failed-items 1");
  }

  @Test
  void jsonCountsThemBesideTheUnchangedProgress() {
    console.call("run", "w");
    Map<String, Object> job = Json.parseObject(console.call("status", "1", "--json"));
    assertThat(job)
        .containsEntry("failed_items", 3L)
        .containsEntry("progress", Map.of("done", 5L, "skipped", 0L, "total", 5L, "failed", 0L));
    assertThat(Json.parseObject(console.call("status", "--json")))
        .containsEntry("jobs", List.of(job));
  }

  @Test
  void mendingOneLoopLeavesTheOthersInSight() throws IOException {
    console.call("run", "w");
    console.write("lenient", "");
    console.call("restart", "1", "--failed-items");
    assertThat(console.expect(0, "run", "--job", "1").err()).contains("1 item failed");
    console.call("restart", "1", "--failed-items");
    assertThat(console.expect(0, "run", "--job", "1").err()).doesNotContain("failed");
  }
}
