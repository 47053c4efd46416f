package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Approvals and corrections on the command line, and what {@code check} says about an approval. */
class DecisionCommandsTest {
  private static final String USER = System.getProperty("user.name");

  @TempDir Path home;
  private Console console;

  @BeforeEach
  void declare() throws IOException {
    console = new Console(home);
    console.write(
        "workflows/w.yaml",
        """
        inputs: {order: int, note: {type: string, default: none}}
        steps:
          - name: ask
            approve:
              prompt: Ship ${{ data.order }}?
              fields: {boxes: {type: int, description: How many}}
              timeout: 3d
            save-as: decision
          - {name: ship, uses: log, with: {message: "${{ data.decision.boxes }} boxes, ${{ data.note }}"}}
        """);
  }

  @Test
  void runStopsAtTheQuestionWhichEveryViewShows() {
    assertThat(console.expect(1, "run", "w", "order=7").err())
        .contains("Ship 7?", "worker approve 1 boxes=INT", "worker reject 1");
    assertThat(console.call("why", "1")).contains("Ship 7?", "worker approve 1 boxes=INT");
    assertThat(console.call("status", "1"))
        .contains("Ship 7?", "boxes: int - How many", "worker reject 1");
    Map<String, Object> approval = Json.object(console.job(1).get("approval"));
    assertThat(approval)
        .containsOnlyKeys("step", "prompt", "fields", "asked_at", "deadline")
        .doesNotContainValue(null);

    assertThat(console.refusal("approve", "1")).contains("'boxes' is required");
    assertThat(console.call("approve", "1", "boxes=3")).contains("Approved job 1");
    assertThat(console.expect(1, "reject", "1").err()).contains("already approved by " + USER);
    assertThat(console.call("run", "--job", "1")).contains("3 boxes");
  }

  @Test
  void aRejectionNamesThePersonAndTheReason() {
    console.expect(1, "run", "w", "order=7");
    console.call("reject", "1", "--reason", "too dear");
    assertThat(console.expect(1, "run", "--job", "1").err())
        .contains("rejected by " + USER + ": too dear");
  }

  @Test
  void setTakesValuesBesideIds() {
    console.call("enqueue", "w", "order=7");
    console.call("enqueue", "w", "order=8");
    assertThat(console.refusal("set", "1", "order=x")).contains("'order'");
    assertThat(console.refusal("set", "1", "order")).contains("'order'", "name=value");
    assertThat(console.refusal("set", "1", "order=9", "--now")).contains("two commands");
    assertThat(console.refusal("set", "--workflow", "w", "order=9")).contains("IDs");
    console.call("set", "1", "2", "note=a=b", "--data", "{\"order\": 9}");
    console.call("set", "1", "order=10", "--dry-run");
    for (long id = 1; id <= 2; id++) {
      assertThat(console.job(id)).containsEntry("data", Map.of("order", 9L, "note", "a=b"));
    }
    assertThat(console.call("logs", "1")).contains(USER + " changed note, order");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "approve: yes|write it like",
        "approve: {timeout: 1d}|add 'prompt'",
        "approve: {prompt: ''}|the prompt is empty",
        "approve: {prompt: '${{ secrets.A }}'}|secrets are not available",
        "approve: {prompt: x, fields: {by: string}}, save-as: d|give the field another name",
        "approve: {prompt: x, fields: {n: nope}}, save-as: d|nope",
        "approve: {prompt: x, fields: {n: int}}|add save-as",
        "approve: {prompt: x, timeout: 1d}, timeout: 2d|keep one",
        "approve: {prompt: x}, retry: {max-attempts: 2}|never retried",
        "approve: {prompt: x}, undo: {run: x}|cannot have an undo",
        "approve: {prompt: x}, for-each: {list: [1]}|cannot have for-each",
        "approve: {prompt: x}, while: 'true'|cannot have while",
        "approve: {prompt: x}, rate: 1/s|cannot have a rate",
        "run: x, undo: {approve: {prompt: x}}|cannot be an approval",
        "run: x}], finally: [{name: f, approve: {prompt: x}|cannot be an approval",
        "approve: {prompt: x}, save-as: d}, {name: b, if: data.d.aproved, run: x|did you mean"
            + " 'approved'"
      })
  void checkNamesAMistakeWithItsLine(String keys, String words) throws IOException {
    console.write("workflows/w.yaml", "# w\n{steps: [{name: a, " + keys + "}]}");
    Console.Result result = console.run("check");
    assertThat(result.out() + result.err()).contains("w.yaml:2:", words);
  }
}
