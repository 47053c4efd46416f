package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.Progress;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScriptStepTest extends EngineTestBase {
  private long run(String script) {
    return run(Step.script("s", script), NewJob.of("w"));
  }

  private long run(Step step, NewJob job) {
    define("w", step);
    long id = enqueue(job);
    tick();
    return id;
  }

  @Test
  void dataReachesTheScriptAsTextAndOutputsComeBack() {
    long id =
        run(
            Step.script(
                "s",
                """
                printf '%s\\n' "$DATA_FIRST_NAME" "$DATA_IDS" "${DATA_BIG-unset}" > trace
                wc -c < "$WORKER_DATA" >> trace
                echo 'text=a=b ' >> "$WORKER_OUTPUT"
                echo 'exact:=[1.10, 9007199254740993]' >> "$WORKER_OUTPUT"
                """),
            NewJob.of("w")
                .with("first-name", "$(touch pwned)")
                .with("ids", List.of(1, 2))
                .with("big", "x".repeat(200_000)));
    assertThat(lines("trace")).startsWith("$(touch pwned)", "[1,2]", "unset");
    assertThat(Long.parseLong(lines("trace").get(3))).isGreaterThan(200_000);
    assertThat(job(id).data())
        .containsEntry("text", "a=b ")
        .containsEntry("exact", List.of(new BigDecimal("1.10"), 9007199254740993L));
  }

  @org.junit.jupiter.params.ParameterizedTest
  @org.junit.jupiter.params.provider.CsvSource(
      delimiter = '#',
      value = {
        "false | gzip > out.gz # exit 1", "echo $UNSET_NAME # unbound variable",
            "echo no bucket >&2; exit 3 # exit 3: no bucket",
        "echo nonsense >> $WORKER_OUTPUT # line 1 of $WORKER_OUTPUT",
            "echo n:={ >> $WORKER_OUTPUT # not valid JSON", "kill -9 $$ # signal 9"
      })
  void failureCostsAnAttemptAndDropsTheOutputs(String script, String error) {
    long id = run(script + "\necho a=1 >> $WORKER_OUTPUT");
    assertThat(job(id).attempts()).isOne();
    assertThat(job(id).error()).contains(error);
    assertThat(job(id).data()).isEmpty();
  }

  @Test
  void noShellOfALoopIsLeftWhenTheNextStepBegins() {
    define(
        "w",
        Step.script("each", "cut -d' ' -f6 /proc/self/stat >> sessions")
            .forEach(Source.list(IntStream.range(0, 30).boxed().toList()))
            .parallel(2),
        Step.script("next", "for id in $(cat sessions); do test ! -e /proc/$id; done"));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(lines("sessions")).hasSize(30);
  }

  @Test
  void exit75KeepsOutputsAndWaitsForALaterTick() {
    long id = run("echo seen=yes >> $WORKER_OUTPUT; exit 75");
    assertThat(position(id)).isEqualTo("pending s");
    assertThat(job(id).data()).containsEntry("seen", "yes");
    assertThat(job(id).reason()).contains("not yet");
  }

  @Test
  void plainShStopsAtTheFirstFailureToo() {
    long id = run(Step.script("s", "cat; false; touch after").shell("sh"), NewJob.of("w"));
    assertThat(job(id).error()).isEqualTo("exit 1");
    assertThat(home.resolve("after")).doesNotExist();
  }

  @Test
  void statusAndOutputShowWhileTheScriptRuns() throws IOException {
    define(
        "w",
        Step.script(
            "s",
            "echo early; echo '12/40 copying' >> $WORKER_STATUS; until [ -e go ]; do sleep 0.05;"
                + " done"));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> "12/40 copying".equals(job(id).message()) && log(id).contains("early"));
    assertThat(job(id).progress())
        .extracting(Progress::done, Progress::total)
        .containsExactly(12L, 40L);
    Files.createFile(home.resolve("go"));
    tick.join();
  }

  @Test
  void secretsReachTheScriptButNeitherLogNorError() {
    write("secrets.env", "TOKEN=hunter2-token\n");
    long id =
        run("echo $TOKEN > trace; printf 'key hunter2'; sleep 0.3; printf -- '-token!\\n'; exit 1");
    assertThat(lines("trace")).containsExactly("hunter2-token");
    assertThat(log(id)).contains("key ***!").doesNotContain("hunter2");
    assertThat(job(id).error()).isEqualTo("exit 1: key ***!");
  }

  @Test
  void whatIsLeftOfTheGroupEndsWithTheShell() {
    run("sleep 300 & echo $! > trace; timeout 300 sleep 300 & echo $! >> trace");
    assertThat(lines("trace")).hasSize(2).noneMatch(ScriptStepTest::isAlive);
  }

  @Test
  void timeoutEndsAGrandchildThatIgnoresTerm() {
    define(
        "w",
        Step.script("s", "sh -c 'trap \"\" TERM; echo $$ > trace; while :; do sleep 0.1; done'"));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> !lines("trace").isEmpty());
    clock.advance(Duration.ofMinutes(11));
    tick.join();
    assertThat(lines("trace")).noneMatch(ScriptStepTest::isAlive);
    assertThat(job(id).error()).contains("timed out");
  }

  @Test
  void logKeepsItsStartAndEnd() {
    long id = run("echo first; seq 4000000; echo last");
    String log = log(id);
    assertThat(log.length()).isBetween(10 << 20, (10 << 20) + 100_000);
    assertThat(log.substring(0, 100)).contains("first\n1\n2\n");
    assertThat(log.endsWith("4000000\nlast\n")).isTrue();
    assertThat(log.lines().filter(line -> line.contains("bytes cut"))).hasSize(1);
  }

  /** Not through the code under test. A zombie has no command. */
  private static boolean isAlive(String pid) {
    return ProcessHandle.of(Long.parseLong(pid)).flatMap(p -> p.info().command()).isPresent();
  }

  @Test
  void onlyTheItemsOfAParallelLoopShareASession() {
    write("items", "item\n".repeat(30));
    String loop =
        "steps: [{name: a, for-each: {lines: items}, %s run: 'cut -d\" \" -f6 /proc/self/stat >>"
            + " %s'}]";
    write("workflows/plain.yaml", loop.formatted("", "plain"));
    write("workflows/wide.yaml", loop.formatted("parallel: 2,", "wide"));
    enqueue("plain");
    enqueue("wide");

    tick();

    assertThat(lines("plain")).hasSize(30).doesNotHaveDuplicates();
    assertThat(lines("wide")).hasSize(30);
    assertThat(lines("wide").stream().distinct().count()).isLessThan(30);
  }
}
