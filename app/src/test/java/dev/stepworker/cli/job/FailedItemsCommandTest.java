package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailedItemsCommandTest {
  @TempDir Path home;
  private Console console;

  @BeforeEach
  void runALoopInWhichItemsFail() throws IOException {
    console = new Console(home);
    console.write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {list: [good, '=1+1', ' @x', -5, {a: 'b,"c"'}]}
            on-error: continue
            run: |
              if [ "$ITEM" != good ] && [ ! -e lenient ]; then echo refused; exit 3; fi
              echo "$ITEM" >> trace
        """);
    assertThat(console.expect(0, "run", "w").err()).contains("worker failed-items 1");
  }

  @Test
  void theTableShowsEachItemWithItsErrorAndStatusPointsToIt() {
    assertThat(console.call("failed-items", "1").lines())
        .hasSize(5)
        .anyMatch(line -> line.matches("2 +each +=1\\+1 +exit 3: refused"));
    assertThat(console.call("status", "1"))
        .contains("1/5, 4 failed", "worker failed-items 1", "worker restart 1 --failed-items");
  }

  @Test
  void theOverviewShowsTheRateOnlyWhileItemsRemain() throws IOException {
    console.write(
        "workflows/half.yaml",
        "steps: [{name: a, for-each: {list: [0, 75]}, run: 'sleep 0.01; exit $ITEM'}]");
    console.call("enqueue", "half");
    console.call("run-next");
    assertThat(console.call("status"))
        .containsPattern("50% 1/2, [\\d.]+/[smh]")
        .containsPattern("1/5, 4 failed  ");
  }

  @Test
  void jsonAndJsonLinesHoldTheItemsUnchanged() {
    List<Object> lines =
        console.call("failed-items", "1", "--format", "jsonl").lines().map(Json::parse).toList();
    assertThat(lines)
        .hasSize(4)
        .first()
        .isEqualTo(
            Map.of("step", "each", "number", 2L, "item", "=1+1", "error", "exit 3: refused"));
    assertThat(Json.parse(console.call("failed-items", "1", "--json"))).isEqualTo(lines);
  }

  @Test
  void noCsvCellOpensAsAFormula() {
    assertThat(console.call("failed-items", "1", "--format", "csv").lines())
        .containsExactly(
            "\"step\",\"number\",\"item\",\"error\"",
            "\"each\",\"2\",\"'=1+1\",\"exit 3: refused\"",
            "\"each\",\"3\",\"' @x\",\"exit 3: refused\"",
            "\"each\",\"4\",\"-5\",\"exit 3: refused\"",
            "\"each\",\"5\",\"{\"\"a\"\":\"\"b,\\\"\"c\\\"\"\"\"}\",\"exit 3: refused\"");
  }

  @Test
  void restartRunsOnlyTheFailedItems() throws IOException {
    console.write("lenient", "");
    console.call("restart", "1", "--failed-items", "--step", "each");
    console.call("run", "--job", "1");
    assertThat(Files.readAllLines(home.resolve("trace"))).hasSize(5).doesNotHaveDuplicates();
    assertThat(console.call("failed-items", "1")).contains("no failed items");
    assertThat(console.call("failed-items", "1", "--json")).isEqualTo("[]\n");
    assertThat(console.call("status", "1")).doesNotContain("failed");
    assertThat(console.expect(1, "restart", "1", "--failed-items").err())
        .contains("no failed items");
  }

  @Test
  void wrongUsagePrintsNothingButTheCause() {
    assertThat(console.refusal("failed-items", "9", "--format", "csv")).contains("job 9");
    assertThat(console.refusal("failed-items", "9", "--json")).contains("job 9");
    assertThat(console.refusal("failed-items", "1", "--format", "xml")).contains("jsonl or csv");
    assertThat(console.refusal("failed-items", "1", "--format", "csv", "--json"))
        .contains("not both");
  }
}
