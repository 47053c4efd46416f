package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueueCommandsTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("workflows/say.yaml", "steps: [{name: say, run: 'echo $DATA_WORD >> trace'}]");
  }

  @Test
  void tagsSelectJobsForTicksAndStatus() {
    cli.call("enqueue", "say", "word=a", "--tag", "x");
    cli.call("enqueue", "say", "word=b", "--tag", "y", "--tag", "z");
    cli.call("run-next", "--tag", "z");
    cli.call("run", "say", "word=c", "--tag", "y");
    assertThat(dir.resolve("trace")).hasContent("b\nc");
    assertThat(cli.call("status", "--tag", "y")).contains("0 pending", "2 done");
    assertThat(cli.job(2)).containsEntry("tags", List.of("y", "z"));
    assertThat(cli.refusal("run", "--job", "1", "--tag", "x")).contains("--job");
  }

  @Test
  void aKeyGivesTheSameJobAndKeyForOutlastsIt() {
    assertThat(cli.call("enqueue", "say", "word=a", "--key", "k", "--key-for", "1h"))
        .isEqualTo("1\n");
    cli.call("run-next");
    assertThat(cli.call("enqueue", "say", "word=b", "--key", "k")).isEqualTo("1\n");
    assertThat(cli.job(1)).containsEntry("key", "k").containsEntry("scheduled_for", null);
    assertThat(cli.call("status", "1")).containsPattern("Key +k");
    assertThat(cli.refusal("enqueue", "say", "--key-for", "1h")).contains("needs a key");
    assertThat(cli.refusal("enqueue", "say", "--after", "99")).contains("99");
  }

  @Test
  void whyFollowsDependenciesToTheirRoot() {
    cli.call("enqueue", "say", "word=a", "--at", "2999-01-01T00:00Z");
    cli.call("enqueue", "say", "word=b", "--after", "1");
    cli.call("enqueue", "say", "word=c", "--after", "2");
    cli.call("run-next");
    assertThat(cli.call("why", "3"))
        .containsSubsequence(
            "Job 3",
            "waits for job 2",
            "Job 2",
            "waits for job 1",
            "Job 1",
            "Clears:",
            "worker set 1 --now");
    List<?> causes =
        (List<?>)
            Json.parseObject(cli.call("why", "3", "--json", "--home", dir.toString()))
                .get("causes");
    assertThat(Json.object(causes.get(2)))
        .containsEntry("job_id", 1L)
        .containsEntry("kind", "time")
        .containsEntry("clears_at", "2999-01-01T00:00:00Z")
        .containsEntry("command", "worker --home " + dir + " set 1 --now");
    cli.call("set", "1", "--now");
    cli.call("run-next");
    assertThat(cli.call("why", "3")).startsWith("Job 3 (say) is done, since").hasLineCount(1);
    assertThat(cli.refusal("why", "99")).contains("no job 99");
  }

  @Test
  void whyHasWordsForARunningAndAFailedJob() throws IOException {
    cli.write(
        "workflows/hold.yaml",
        "retry: {max-attempts: 1}\n"
            + "steps: [{name: hold, timeout: 1m, run: 'until [ -e go ]; do sleep 0.05; done; exit"
            + " 3'}]");
    cli.call("enqueue", "hold");
    CompletableFuture<String> tick =
        CompletableFuture.supplyAsync(() -> new Console(dir).call("run-next"));
    await()
        .untilAsserted(
            () ->
                assertThat(cli.call("why", "1"))
                    .contains("is running at step hold", "Nothing holds it"));
    cli.write("go", "");
    tick.join();
    assertThat(cli.call("why", "1")).containsSubsequence("has failed", "3", "worker resume 1");
  }

  @Test
  void aControlNeedsIdsOrAFilterThatMakesSense() {
    cli.call("enqueue", "say");
    for (String command : List.of("abort", "pause", "resume", "restart", "set", "delete")) {
      assertThat(cli.refusal(command)).contains("say which jobs", "--tag");
      assertThat(cli.refusal(command, "1", "--tag", "x")).contains("not both");
      assertThat(cli.refusal(command, "--workflow", "sya")).contains("did you mean 'say'");
    }
    assertThat(cli.refusal("set", "1")).contains("--priority");
    assertThat(cli.call("pause", "--tag", "none")).isEqualTo("No job matches.\n");
    assertThat(cli.job(1)).containsEntry("state", "pending");
  }

  @Test
  void setChangesWhatADryRunOnlyNames() {
    cli.call("enqueue", "say");
    assertThat(cli.call("set", "--workflow", "say", "--priority", "9", "--dry-run"))
        .isEqualTo("Would change job 1.\n");
    assertThat(cli.job(1)).containsEntry("priority", 5L);
    cli.call("set", "--state", "pending", "--priority", "9", "--at", "2999-01-01T00:00Z");
    assertThat(cli.job(1))
        .containsEntry("priority", 9L)
        .containsEntry("due_at", "2999-01-01T00:00:00Z");
  }

  @Test
  void deletingAndRestartingByFilterNeedConsent() {
    cli.call("run", "say", "word=a");
    for (String command : List.of("delete", "restart")) {
      cli.interactive = false;
      cli.input = "y\n";
      assertThat(cli.refusal(command, "--state", "done")).contains("job 1", "--yes");
      cli.interactive = true;
      for (String answer : List.of("", "\n", "no\n")) {
        cli.input = answer;
        assertThat(cli.expect(1, command, "--state", "done").err())
            .contains("[y/N]", "nothing was changed");
      }
    }
    assertThat(cli.call("restart", "--state", "done", "--yes")).isEqualTo("Restarted job 1.\n");
    cli.input = "Yes\n";
    assertThat(cli.call("delete", "--workflow", "say")).isEqualTo("Deleted job 1.\n");
  }

  @Test
  void onlyTheJobsThatWereCountedAndStillMatchAreDeleted() {
    cli.call("enqueue", "say");
    cli.call("enqueue", "say");
    cli.interactive = true;
    cli.input = "y\n";
    cli.beforeInput =
        () -> {
          new Console(dir).call("pause", "2");
          new Console(dir).call("enqueue", "say");
        };
    Console.Result result = cli.expect(1, "delete", "--state", "pending");
    assertThat(result.out()).isEqualTo("Deleted job 1.\n");
    assertThat(result.err()).contains("2 jobs (1, 2)?", "job 2: it no longer matches");
    assertThat(cli.call("status")).contains("1 pending", "1 paused");
  }

  @Test
  void reportsOnManyJobsStayShort() {
    cli.input = "{}\n".repeat(2500);
    cli.call("enqueue", "say", "--file", "-", "--tag", "x");
    assertThat(cli.call("abort", "--tag", "x"))
        .startsWith("Aborted 2500 jobs (1, 2,")
        .hasSizeLessThan(100);
    assertThat(cli.call("pause", "--tag", "x")).isEqualTo("No job matches.\n");
    assertThat(cli.expect(1, "pause", "--tag", "x", "--state", "aborted").err())
        .contains("2500 jobs", "already aborted")
        .hasLineCount(1);
    cli.interactive = true;
    cli.input = "y\n";
    assertThat(cli.call("delete", "--tag", "x")).startsWith("Deleted 2500 jobs");
    cli.input = "{\"word\": \"a\"}\n".repeat(15);
    cli.call("enqueue", "say", "--file", "-");
    cli.call("run-next");
    assertThat(cli.expect(1, "resume", "--workflow", "say", "--state", "done").err())
        .hasLineCount(11)
        .contains("5 more jobs");
  }

  @Test
  void aDependencyIsDeletedOnlyByForce() {
    cli.call("enqueue", "say");
    cli.call("enqueue", "say", "--after", "1");
    assertThat(cli.expect(1, "delete", "1").err()).contains("job 2", "--force");
    cli.call("delete", "1", "--force");
    assertThat(cli.job(2)).containsEntry("state", "paused");
  }

  @Test
  void pruneAppliesKeepNow() throws IOException {
    cli.call("run", "say", "word=a");
    assertThat(cli.call("prune")).isEqualTo("Pruned 0 jobs.\n");
    cli.write("worker.yaml", "keep: {done: 1s}");
    await().until(() -> cli.call("prune", "--dry-run").equals("Would prune 1 job.\n"));
    assertThat(Json.parseObject(cli.call("prune", "--json"))).containsEntry("jobs", 1L);
    assertThat(cli.call("status")).contains("No jobs yet");
  }

  @Test
  void aWorkflowShowsItsTagsAndLimits() throws IOException {
    cli.write(
        "workflows/api.yaml",
        "tags: [web]\nconcurrency: 2\nsteps: [{name: get, rate: 100/1m, run: 'true'}]");
    assertThat(cli.call("workflows", "api"))
        .contains("Tags: web", "Concurrency: 2")
        .containsPattern("get +instant +100/1m");
    Map<String, Object> json = Json.parseObject(cli.call("workflows", "api", "--json"));
    assertThat(json).containsEntry("tags", List.of("web")).containsEntry("concurrency", 2L);
    assertThat((List<?>) json.get("steps"))
        .singleElement()
        .extracting("name", "long", "rate")
        .containsExactly("get", false, "100/1m");
  }

  @Test
  void aWaitingJobsOldMessageIsNotPartOfItsReason() throws IOException {
    cli.write(
        "workflows/two.yaml",
        "steps: [{name: a, run: 'echo copying >> \"$WORKER_STATUS\"; exit 75'}]");
    cli.call("enqueue", "two");
    cli.call("run-next");
    assertThat(cli.job(1)).containsEntry("message", "copying");
    assertThat(cli.call("status")).contains("next tick").doesNotContain("copying");
  }

  @Test
  void aTickTellsOfBrokenSettingsOnce() throws IOException {
    cli.write("worker.yaml", "paralel: 2\n");
    assertThat(cli.refusal("run-next")).contains("paralel");
    assertThat(cli.run("run-next")).isEqualTo(new Console.Result(2, "", ""));
    assertThat(cli.refusal("run-next", "--verbose")).contains("paralel");
    cli.write("worker.yaml", "budgte: 2s\n");
    assertThat(cli.refusal("run-next")).contains("budgte");
    cli.write("worker.yaml", "");
    assertThat(cli.run("run-next")).isEqualTo(new Console.Result(0, "", ""));
    cli.write("worker.yaml", "budgte: 2s\n");
    assertThat(cli.refusal("run-next")).contains("budgte");
  }

  @Test
  void aJobThatGoesWhileTheQuestionStandsDoesNotStopTheOthers() {
    cli.call("enqueue", "say");
    cli.call("enqueue", "say");
    cli.interactive = true;
    cli.input = "y\n";
    cli.beforeInput = () -> new Console(dir).call("delete", "1");
    Console.Result result = cli.expect(1, "delete", "--workflow", "say");
    assertThat(result.out()).isEqualTo("Deleted job 2.\n");
    assertThat(result.err()).contains("job 1: it no longer matches");
  }

  @Test
  void resumingByFilterWithdrawsAPauseThatIsStillToCome() throws IOException {
    cli.write(
        "workflows/hold.yaml",
        "steps: [{name: a, timeout: 1m, run: 'touch held; until [ -e go ]; do sleep 0.05; done'},"
            + " {name: b, run: echo}]");
    cli.call("enqueue", "hold");
    CompletableFuture<String> tick =
        CompletableFuture.supplyAsync(() -> new Console(dir).call("run-next"));
    await().until(() -> dir.resolve("held").toFile().exists());
    cli.call("pause", "--workflow", "hold");
    String resumed = cli.call("resume", "--workflow", "hold");
    cli.write("go", "");
    tick.join();
    assertThat(resumed).isEqualTo("Resumed job 1.\n");
    assertThat(cli.job(1).get("state")).isIn("done", "pending");
  }
}
