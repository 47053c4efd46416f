package dev.stepworker.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write(
        "workflows/greet.yaml",
        """
        description: Says hello
        inputs: {name: string, times: {type: int, default: 2}}
        steps:
          - {name: first, run: 'echo "hello $DATA_NAME"'}
          - {name: second, long: true, run: echo bye}
        """);
    cli.write(
        "workflows/bad.yaml",
        "retry: {max-attempts: 1}\nsteps: [{name: boom, run: 'echo no bucket; exit 3'}]");
  }

  @Test
  void enqueueTakesTypedInputsDataAndTimes() throws IOException {
    cli.write("data.json", "\uFEFF{\"name\": \"file\", \"times\": 9007199254740993}");
    assertThat(
            cli.call(
                "enqueue",
                "greet",
                "name=@a=b",
                "times=3",
                "--priority",
                "9",
                "--at",
                "2999-01-01T10:00+01:00"))
        .isEqualTo("1\n");
    cli.call("enqueue", "greet", "--data", "@" + dir.resolve("data.json"), "name=Zoë", "--paused");
    assertThat(cli.job(1))
        .containsEntry("data", Map.of("name", "@a=b", "times", 3L))
        .containsEntry("priority", 9L)
        .containsEntry("due_at", "2999-01-01T09:00:00Z")
        .containsKeys(
            "id",
            "workflow",
            "title",
            "step",
            "tags",
            "attempts",
            "message",
            "reason",
            "error",
            "last_turn_at",
            "progress");
    assertThat(cli.job(2))
        .containsEntry("data", Map.of("name", "Zoë", "times", 9007199254740993L))
        .containsEntry("state", "paused");
  }

  @Test
  void rowsBecomeJobsAllOrNone() {
    cli.input = "{\"name\": \"a\"}\n{\"name\": \n";
    assertThat(cli.refusal("enqueue", "greet", "--file", "-")).contains("standard input");
    cli.input = "{\"name\": \"a\"}\n{\"name\": \"b\"}\n";
    assertThat(cli.call("enqueue", "greet", "--file", "-")).isEqualTo("1\n2\n");
    assertThat(Json.parse(cli.call("enqueue", "greet", "--file", "-", "--json")))
        .isEqualTo(Map.of("ids", List.of(3L, 4L)));
  }

  @Test
  void aTickIsSilentUnlessAskedOrAJobFailsForGood() {
    cli.call("enqueue", "greet", "name=a");
    assertThat(cli.run("run-next")).isEqualTo(new Console.Result(0, "", ""));
    assertThat(cli.call("run-next", "--verbose"))
        .contains("job 1 (greet): done", "1 job got a turn");
    cli.call("enqueue", "bad");
    Console.Result tick = cli.expect(0, "run-next");
    assertThat(tick.out()).isEmpty();
    assertThat(tick.err().lines()).singleElement().asString().contains("2", "failed");
  }

  @Test
  void aRefusedJobIsNamedAndTheOthersGoOn() {
    cli.call("run", "greet", "name=a");
    cli.call("enqueue", "greet", "name=b");
    Console.Result abort = cli.expect(1, "abort", "1", "2", "--reason", "wrong folder");
    assertThat(abort.out()).isEqualTo("Aborted job 2.\n");
    assertThat(abort.err()).contains("cannot abort job 1", "done");
    assertThat(cli.job(2).get("reason")).asString().contains("wrong folder");
    cli.call("resume", "2");
    cli.call("pause", "2");
    assertThat(cli.job(2)).containsEntry("state", "paused");
    assertThat(Json.parseObject(cli.call("restart", "1", "--step", "second", "--json")))
        .containsEntry("changed", List.of(1L));
    assertThat(cli.job(1)).containsEntry("state", "pending").containsEntry("step", "second");
  }

  @Test
  void runPrintsTheLogAndFailsUnlessTheJobIsDone() {
    Console.Result done = cli.expect(0, "run", "greet", "name=Zoë");
    assertThat(done.out())
        .containsSubsequence("hello Zoë", "bye")
        .isEqualTo(cli.call("logs", "1"))
        .isEqualTo(cli.call("logs", "1", "--follow"));
    assertThat(done.err()).contains("Job 1 is done").doesNotContain("\033");
    Console.Result failed = cli.expect(1, "run", "bad", "--json");
    assertThat(Json.parseObject(failed.out())).containsEntry("state", "failed");
    assertThat(failed.err()).contains("no bucket", "Job 2 failed at step boom", "worker resume 2");
  }

  @Test
  void runOnATerminalShowsABarUnderTheLog() throws IOException {
    cli.write(
        "workflows/bar.yaml",
        "steps: [{name: count, timeout: 1m, run: 'echo begun; echo 10/40 files >>"
            + " \"$WORKER_STATUS\"; until [ -e go ]; do sleep 0.05; done; printf end'}]");
    cli.terminal = true;
    CompletableFuture<String> run = CompletableFuture.supplyAsync(() -> cli.call("run", "bar"));
    await()
        .untilAsserted(
            () ->
                assertThat(cli.out.toString(UTF_8))
                    .contains("begun\n", "████░░░░░░░░░░░░ 25% 10/40"));
    cli.write("go", "");
    assertThat(run.join()).contains("end\n");
  }

  @Test
  void followEndsWithTheJob() {
    cli.call("enqueue", "greet", "name=a");
    Console follower = new Console(dir);
    CompletableFuture<String> log =
        CompletableFuture.supplyAsync(() -> follower.call("logs", "1", "--follow"));
    cli.call("run-next");
    await().until(() -> follower.out.toString(UTF_8).contains("hello a"));
    assertThat(log).isNotDone();
    cli.call("run", "--job", "1");
    assertThat(log.join()).containsSubsequence("hello a", "bye");
  }

  @Test
  void checkListsProblemsAlsoWhenTheSettingsAreBroken() throws IOException {
    assertThat(cli.call("check")).contains("No problems in 2 workflows");
    cli.write("workflows/typo.yaml", "steps:\n  - name: a\n    rnu: echo a\n");
    assertThat(cli.expect(0, "workflows").err()).contains("worker check");
    assertThat(cli.expect(1, "check").out()).contains("typo.yaml:3:");
    cli.write("worker.yaml", "paralel: 2\n");
    assertThat(cli.expect(1, "check").out()).contains("worker.yaml:1:");
    assertThat(Json.parseObject(cli.expect(1, "check", "--json").out())).containsEntry("ok", false);
  }

  @Test
  void workflowsAreListedAndDescribed() {
    assertThat(cli.call("workflows")).containsPattern("greet +2 +name, times +Says hello");
    assertThat(cli.call("workflows", "greet"))
        .containsPattern("times +int +2")
        .containsPattern("second +long")
        .contains("worker run greet name=STRING");
    assertThat(Json.parseObject(cli.call("workflows", "greet", "--json")))
        .extractingByKey("steps")
        .isEqualTo(
            Json.parse(
                """
                [{"name": "first", "long": false, "rate": null, "undo": null,
                  "workflow": null, "parallel": 1, "do": []},
                 {"name": "second", "long": true, "rate": null, "undo": null,
                  "workflow": null, "parallel": 1, "do": []}]
                """));
  }

  @Test
  void aWorkflowIsDescribedWithItsInnerStepsAndChildren() throws IOException {
    cli.write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, for-each: {list: [1]}, parallel: 3, do: [{name: b, run: x}]}
          - {name: c, workflow: w}
        """);
    assertThat(cli.call("workflows", "w"))
        .containsPattern("a +long, 3 at once.*\nb +in a.*\nc +starts w");
    assertThat(cli.call("workflows", "w", "--json"))
        .containsIgnoringWhitespaces("\"parallel\": 3, \"do\": [\"b\"]", "\"workflow\": \"w\"");
  }

  @Test
  void aWorkflowIsDescribedWithItsCleanup() throws IOException {
    cli.write(
        "workflows/w.yaml",
        "{steps: [{name: a, run: x, undo: {run: y}}], finally: [{name: last, run: z}]}");
    assertThat(cli.call("workflows", "w"))
        .containsPattern("a +instant.*\nundo-a +undo.*\nlast +finally");
    assertThat(cli.call("workflows", "w", "--json"))
        .containsIgnoringWhitespaces("\"undo\": \"undo-a\"", "\"finally\": [{\"name\": \"last\"");
  }
}
