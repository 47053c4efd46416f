package dev.stepworker.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatusCommandTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write(
        "workflows/greet.yaml", "title: Greet ${{ data.name }}\nsteps: [{name: say, run: 'true'}]");
    cli.write(
        "workflows/bad.yaml", "retry: {max-attempts: 1}\nsteps: [{name: boom, run: 'exit 3'}]");
  }

  @Test
  void warnsUntilThereHasBeenATick() {
    assertThat(cli.call("status")).contains("No jobs yet", "no tick yet", "worker cron install");
    cli.call("run-next");
    assertThat(cli.call("status")).contains("Last tick").doesNotContain("Warning");
  }

  @Test
  void filtersApplyToCountsAndTheLimitToJobsOnly() {
    cli.call("enqueue", "greet", "name=a");
    cli.call("enqueue", "greet", "name=b", "--paused");
    cli.call("enqueue", "bad");
    Map<String, Object> status =
        Json.parseObject(cli.call("status", "--workflow", "greet", "--limit", "1", "--json"));
    assertThat(Json.object(status.get("counts")))
        .hasSize(6)
        .containsEntry("pending", 1L)
        .containsEntry("paused", 1L);
    assertThat((List<?>) status.get("jobs")).hasSize(1);
    assertThat(status).containsEntry("last_tick", null);
    assertThat(cli.call("status", "--state", "done,failed")).contains("No job matches");
  }

  @Test
  void theJobsOfARemovedWorkflowCanStillBeSelected() throws IOException {
    cli.call("enqueue", "bad");
    Files.delete(dir.resolve("workflows/bad.yaml"));
    assertThat(cli.call("status", "--workflow", "bad")).contains("1 pending");
  }

  @Test
  void aWaitingJobHasItsReasonBesideIt() {
    cli.call("enqueue", "greet", "name=a", "--at", "2999-01-01");
    assertThat(cli.call("status").lines().filter(line -> line.startsWith("1  ")))
        .singleElement()
        .asString()
        .contains(cli.job(1).get("reason").toString().substring(0, 10));
  }

  @Test
  void usersTextCannotSteerTheTerminal() {
    String text = "a\033[2J\u009b1m\007\r\u202Eb";
    cli.call("enqueue", "greet", "name=" + text, "x" + text + "=1");
    cli.call("abort", "1", "--reason", text);
    assertThat(cli.call("status") + cli.call("status", "1") + cli.call("status", "1", "--json"))
        .contains("[2J")
        .doesNotContain("\033", "\u009b", "\007", "\r", "\u202E");
  }

  @Test
  void colourIsForTerminalsThatWantIt() {
    cli.expect(1, "run", "bad");
    assertThat(cli.call("status")).doesNotContain("\033");
    cli.terminal = true;
    assertThat(cli.call("status")).contains("\033[31mfailed");
    cli.env.put("NO_COLOR", "1");
    assertThat(cli.call("status")).doesNotContain("\033");
  }

  @Test
  void oneJobShowsItsStepsDataAndError() {
    cli.expect(1, "run", "bad", "folder=/srv");
    assertThat(cli.call("status", "1"))
        .containsSubsequence(
            "failed", "→ boom, 1 failed attempt", "folder: /srv", "Error", "3", "worker resume 1");
  }

  @Test
  void checkIsSilentUntilAJobFails() {
    assertThat(cli.call("status", "--check")).isEmpty();
    cli.expect(1, "run", "bad");
    assertThat(cli.expect(1, "status", "--check").out()).contains("failed");
    assertThat(cli.call("status", "--check", "--workflow", "greet")).isEmpty();
  }

  @Test
  void watchShowsChangesUntilStopped() {
    Console watcher = new Console(dir);
    CompletableFuture<String> watch =
        CompletableFuture.supplyAsync(() -> watcher.call("status", "--watch"));
    await().until(() -> watcher.out.toString(UTF_8).contains("No jobs yet"));
    cli.call("enqueue", "greet", "name=later");
    await().until(() -> watcher.out.toString(UTF_8).contains("Greet later"));
    watcher.stop.run();
    assertThat(watch.join()).contains("1 pending");
  }
}
