package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("any-database")
class DeathsIT extends FaultTestBase {
  @Test
  void nextTickEndsAKilledTicksScriptAndResumesAtItsStep() {
    scripts(
        "a",
        "echo one >> trace; echo kept=yes >> \"$WORKER_OUTPUT\"",
        ALONE
            + "; echo $WORKER_IDEMPOTENCY_KEY $WORKER_ATTEMPT $DATA_KEPT >> calls"
            + "; grep -q held trace || { "
            + deaf()
            + "; }",
        "echo three >> trace");
    scripts("b", "echo b >> trace");
    long a = enqueue("a");
    long b = enqueue("b");
    kill(tickUntil("held", "--parallel", 1));
    assertThat(scriptLives()).isTrue();

    assertThat(home.tick("--parallel", 1)).isEqualTo(new ProcessHome.Result(0, "", ""));

    assertThat(trace()).containsExactly("one", "held", "three", "b");
    assertThat(home.lines("calls")).hasSize(2).containsOnly(home.lines("calls").get(0));
    assertThat(List.of(position(a), position(b))).containsOnly("done");
    assertThat(log(a)).contains("its worker died");
    List<?> steps = (List<?>) home.job(a).get("steps");
    Map<String, Object> killed = Json.object(steps.get(1));
    assertThat(killed).containsEntry("attempts", 1L);
    assertThat(home.call("logs", a, "--step", killed.get("name")).out())
        .contains("its worker died");
  }

  /** The bystander leads a session with the recorded number, or is what is left of one. */
  @ParameterizedTest
  @ValueSource(strings = {"wait", "exit"})
  void processThatReusesADeadScriptsNumberGetsNoSignal(String leader) throws IOException {
    scripts("w", ALONE + "; echo held >> trace; " + HOLD);
    long id = enqueue("w");
    kill(tickUntil("held"));
    release();
    awaitScriptsEnd();
    home.write(
        "bystander",
        """
        trap 'echo signalled >> trace' TERM
        (echo $$ > session; until [ -e ping ] || [ ! -e bystander ]; do sleep 0.1; done
         echo unharmed >> trace) &
        """
            + leader);
    home.shell("cd \"$WORKER_HOME\" && setsid sh bystander");
    home.until(() -> !home.lines("session").isEmpty());
    try (Stream<Path> files = Files.walk(home.dir().resolve("state"))) {
      Path record = files.filter(file -> file.endsWith("group")).findAny().orElseThrow();
      Files.writeString(
          record, Files.readString(record).replaceFirst("\\d+", home.lines("session").get(0)));
    }

    home.tick();

    assertThat(position(id)).isEqualTo("done");
    home.write("ping", "");
    awaitTrace("unharmed");
    assertThat(trace()).doesNotContain("signalled");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kills", "exits", "exhausts"})
  void jobThatKeepsEndingItsWorkerFailsAloneAfterThreeDeaths(String poison) throws IOException {
    install(Misbehaving.class);
    scripts("kills", "until [ -e harm ] || [ ! -e trace ]; do sleep 0.1; done; kill -9 $PPID");
    scripts(
        "neighbour",
        "grep -qx $WORKER_JOB_ID trace || { echo $WORKER_JOB_ID >> trace; " + HOLD + "; }");
    home.write("trace", "");
    home.env().put("WORKER_JAVA_OPTS", "-Xmx64m");
    long before = enqueue("neighbour");
    long id = enqueue(poison);
    long after = enqueue("neighbour");
    ProcessHome.Running first = home.start("run-next");
    home.until(() -> trace().size() == 2);
    home.write("harm", "");

    assertThat(first.finish().code()).isNotZero();
    assertThat(home.start("run-next").finish().code()).isNotZero();
    assertThat(home.start("run-next").finish().code()).isNotZero();
    assertThat(home.tick().err()).hasLineCount(1).contains("job " + id, "died 3 times");

    assertThat(position(id)).isEqualTo("failed s1");
    assertThat(List.of(position(before), position(after))).containsOnly("done");
    assertThat(log(before)).containsOnlyOnce("its worker died");
    assertThat(log(after)).containsOnlyOnce("its worker died");
  }

  @Test
  void nearlyFullHeapStopsTheTickAtACheckpoint() throws IOException {
    install(Misbehaving.class);
    home.env().put("WORKER_JAVA_OPTS", "-Xmx128m");
    long id = worker().enqueue(NewJob.of("hoards").with("calls", 0));

    home.tick("--budget", "10m");
    assertThat(position(id)).isEqualTo("pending s1");
    assertThat(job(id).attempts()).isZero();

    home.tick("--budget", "10m");
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).data()).containsEntry("calls", (long) Misbehaving.HOARDED_CALLS);
    assertThat(log(id)).doesNotContain("died");
  }

  @Test
  void deathInTheFirstCallDoesNotPutGiveUpAfterBack() {
    home.write(
        "workflows/w.yaml",
        "steps: [{name: s1, give-up-after: 1h, run: 'test -e died || { touch died; kill -9 $PPID;"
            + " }'}]");
    long id = enqueue("w");
    assertThat(home.start("run-next").finish().code()).isNotZero();
    Clock later = Clock.offset(Clock.systemUTC(), Duration.ofHours(2));
    try (Worker next =
        Worker.builder(home.dir())
            .database(home.env().getOrDefault("WORKER_DB", ""))
            .clock(later)
            .open()) {
      next.tick();
    }
    assertThat(position(id)).isEqualTo("failed s1");
    assertThat(job(id).error()).contains("give-up-after");
  }

  @Test
  void commandThatCountsTheLastDeathSaysSo() {
    home.write("worker.yaml", "max-crashes: 1");
    scripts("w", "kill -9 $PPID");
    long paused = enqueue("w");
    assertThat(home.start("run-next").finish().code()).isNotZero();
    assertThat(home.expect(1, "pause", paused).err()).contains("it has failed", "max-crashes");
    long driven = enqueue("w");
    assertThat(home.start("run-next").finish().code()).isNotZero();
    assertThat(home.expect(1, "run", "--job", driven).err()).contains("failed", "max-crashes");
  }
}
