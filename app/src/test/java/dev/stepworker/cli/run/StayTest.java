package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.cli.Console;
import dev.stepworker.cli.Console.Result;
import dev.stepworker.internal.home.settings.SettingsDraft;
import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run-next --stay}, with each "process" a thread. {@code StayIT} has real ones. */
class StayTest {
  private static final Result SILENCE = new Result(0, "", "");

  private record Staying(Console console, CompletableFuture<Result> result) {
    Result finish() {
      return result.orTimeout(1, TimeUnit.MINUTES).join();
    }

    Result stop() {
      until(() -> console.stop != null || result.isDone());
      if (!result.isDone()) {
        console.stop.run();
      }
      return finish();
    }
  }

  @TempDir Path home;
  private Console cli;
  private final List<Staying> started = new ArrayList<>();

  @BeforeEach
  void writeWorkflows() throws IOException {
    cli = new Console(home);
    cli.write("workflows/say.yaml", "steps: [{name: a, run: 'echo ${WORD-said} >> trace'}]");
    cli.write(
        "workflows/hold.yaml",
        "steps: [{name: a, run: 'echo held >> trace; until [ -e go ]; do sleep 0.05; done'}]");
    cli.write("workflows/fail.yaml", "steps: [{name: a, retry: {max-attempts: 1}, run: 'false'}]");
  }

  @AfterEach
  void stopAll() throws IOException {
    cli.write("go", "");
    started.forEach(Staying::stop);
    System.clearProperty("stepworker.launcher");
  }

  @Test
  void aLimitIsRefused() {
    assertThat(cli.refusal("run-next", "--stay", "--limit", "3")).contains("--limit", "--stay");
  }

  @Test
  void aFilterForAnUnknownWorkflowEndsIt() {
    assertThat(cli.refusal("run-next", "--stay", "--workflow", "sya")).contains("sya");
    assertThat(hasHolder()).isFalse();
  }

  @Test
  void statusNamesTheProcessWhileItStays() {
    Staying staying = stay(false);
    long pid = ProcessHandle.current().pid();
    assertThat(cli.call("status")).contains("Process " + pid + " stays");
    assertThat(Json.parseObject(cli.call("status", "--json"))).containsEntry("staying_pid", pid);
    assertThat(staying.stop()).isEqualTo(SILENCE);
    assertThat(cli.call("status")).doesNotContain("stays");
    assertThat(Json.parseObject(cli.call("status", "--json"))).containsEntry("staying_pid", null);
  }

  @Test
  void aSecondRunsATickOnlyIfTheFirstHasOtherFiltersOrIsFrozen() throws IOException {
    Path note = home.resolve("state/staying-" + SettingsDraft.hostName());
    cli.call("run-next");
    StayingRole frozen = new StayingRole(home);
    frozen.take(StayingNote.ofThisProcess(List.of(), false));
    try {
      cli.call("enqueue", "say");
      assertThat(cli.run("run-next", "--stay", "--verbose")).isEqualTo(SILENCE);
      assertThat(trace()).isEmpty();
      assertThat(cli.run("run-next", "--stay", "--workflow", "say")).isEqualTo(SILENCE);
      assertThat(trace()).hasSize(1);

      cli.call("enqueue", "say");
      Files.setLastModifiedTime(note, FileTime.from(Instant.now().minusSeconds(181)));
      assertThat(cli.run("run-next", "--stay")).isEqualTo(SILENCE);
      assertThat(trace()).hasSize(2);
      frozen.noteTick();
      assertThat(cli.run("run-next", "--stay", "--verbose")).isEqualTo(SILENCE);
    } finally {
      frozen.release();
    }
  }

  @Test
  void editedSettingsServeNewJobsWhileAnOldCallFinishes() throws IOException {
    Staying staying = stay(false, "--verbose");
    cli.call("enqueue", "hold");
    until(() -> trace().contains("held"));
    cli.write("secrets.env", "KEY=second-word\n");
    cli.write("worker.yaml", "env: {WORD: '${{ secrets.KEY }}'}");
    until(() -> staying.console().out.toString(UTF_8).contains("were read again"));
    until(() -> !cli.call("enqueue", "say").isEmpty() && trace().contains("second-word"));
    assertThat(cli.job(1)).containsEntry("state", "running");
    cli.write("go", "");
    until(() -> "done".equals(cli.job(1).get("state")));
    assertThat(trace()).containsOnlyOnce("held");
    assertThat(staying.stop().err()).isEmpty();
  }

  @Test
  void brokenSettingsAreToldOnceAndStartNothingUntilTheyAreFixed() throws IOException {
    Staying staying = stay(false);
    cli.call("enqueue", "say", "--delay", "3s");
    Instant due = Instant.parse((String) cli.job(1).get("due_at"));
    cli.write("worker.yaml", "paralel: 2");
    until(() -> Files.exists(home.resolve("state/told-failure")));
    until(() -> Instant.now().isAfter(due.plusMillis(300)));
    cli.write("worker.yaml", "env: {WORD: fixed}");
    until(() -> !trace().isEmpty());
    assertThat(trace()).containsExactly("fixed");
    Result result = staying.stop();
    assertThat(result.code()).isZero();
    assertThat(result.err()).containsOnlyOnce("paralel").containsOnlyOnce("work goes on");
  }

  @Test
  void settingsThatAreBrokenAtTheStartEndItAsTheyEndATick() throws IOException {
    cli.write("worker.yaml", "paralel: 2");
    assertThat(cli.refusal("run-next", "--stay")).contains("paralel");
    assertThat(cli.run("run-next", "--stay")).isEqualTo(new Result(2, "", ""));
  }

  @Test
  void underCronItWorksOnAfterPrintingUntilASuccessorComes() {
    Staying first = stay(true);
    cli.call("enqueue", "fail");
    until(() -> !hasHolder());
    cli.call("enqueue", "say");
    until(() -> !trace().isEmpty());
    Staying second = stay(true);
    assertThat(first.finish().err()).contains("job 1 (fail) failed").hasLineCount(1);
    assertThat(second.stop()).isEqualTo(SILENCE);
  }

  @Test
  void elsewhereItStaysAfterPrintingAndAChangedCrontabLeavesItAlone() throws IOException {
    Staying staying = stay(false, "--verbose");
    cli.call("enqueue", "fail");
    until(() -> "failed".equals(cli.job(1).get("state")));
    cli.write("worker.yaml", "parallel: 2");
    until(() -> staying.console().out.toString(UTF_8).contains("were read again"));
    assertThat(hasHolder()).isTrue();
    assertThat(new StayingRole(home).dismissIfUnderCron()).isEmpty();
  }

  @Test
  void aDismissedProcessExits() {
    Staying staying = stay(true);
    assertThat(new StayingRole(home).dismissIfUnderCron()).isPresent();
    assertThat(staying.finish()).isEqualTo(SILENCE);
  }

  @Test
  void aProcessThatWaitsForASuccessorCanBeDismissedToo() {
    Staying staying = stay(true);
    cli.call("enqueue", "fail");
    until(() -> !hasHolder());
    assertThat(new StayingRole(home).dismissIfUnderCron()).isPresent();
    assertThat(staying.finish().code()).isZero();
  }

  @Test
  void anUpgradeFreesTheRoleAtOnceAndLetsTheCallFinish() throws IOException {
    cli.write("launcher", "release='' jars=0\n");
    System.setProperty("stepworker.launcher", home.resolve("launcher").toString());
    Staying staying = stay(false);
    cli.call("enqueue", "hold");
    until(() -> trace().contains("held"));
    cli.write("launcher", "release='9.0-abc' jars=3\n");
    until(() -> !hasHolder());
    assertThat(staying.result()).isNotDone();
    cli.write("go", "");
    assertThat(staying.finish()).isEqualTo(SILENCE);
    assertThat(cli.job(1)).containsEntry("state", "done");
  }

  @Test
  void aReplacedDatabaseIsToldOnceAndEndsIt() throws IOException {
    Staying staying = stay(false, "--budget", "500ms");
    cli.call("enqueue", "say");
    until(() -> !trace().isEmpty());
    cli.call("backup", home.resolve("copy.db").toString());
    Files.move(
        home.resolve("copy.db"), home.resolve("state/worker.db"), StandardCopyOption.ATOMIC_MOVE);
    Result result = staying.finish();
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.err()).contains("was replaced").hasLineCount(1);
    assertThat(hasHolder()).isFalse();
  }

  @Test
  void aDamagedDatabaseIsToldByTheFirstProcessOnly() throws IOException {
    cli.call("run-next");
    cli.write("state/worker.db", "not a database");
    assertThat(cli.expect(1, "run-next", "--stay").err()).contains("is damaged");
    assertThat(cli.expect(1, "run-next", "--stay").err()).isEmpty();
  }

  private Staying stay(boolean underCron, String... options) {
    Console console = new Console(home);
    console.env.put("WORKER_CRON", underCron ? "1" : "0");
    String[] args =
        Stream.concat(Stream.of("run-next", "--stay"), Stream.of(options)).toArray(String[]::new);
    Staying staying =
        new Staying(
            console,
            CompletableFuture.supplyAsync(
                () -> console.run(args), command -> new Thread(command).start()));
    started.add(staying);
    until(
        () ->
            hasHolder() && Json.parseObject(cli.call("status", "--json")).get("last_tick") != null);
    return staying;
  }

  private boolean hasHolder() {
    return new StayingRole(home).holder().isPresent();
  }

  private List<String> trace() throws IOException {
    Path trace = home.resolve("trace");
    return Files.exists(trace) ? Files.readAllLines(trace) : List.of();
  }

  private static void until(Callable<Boolean> condition) {
    await()
        .dontCatchUncaughtExceptions()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(50))
        .until(condition);
  }
}
