package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.support.FakeTime;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MachinesIT extends MachinesTestBase {
  private static final String HOLD_ON_A =
      "echo $WORKER_IDEMPOTENCY_KEY $WORKER_ATTEMPT >> calls; echo by=$ON >> \"$WORKER_OUTPUT\"; ["
          + " $ON = b ] || { "
          + ALONE
          + "; echo held >> trace; "
          + HOLD
          + "; }";

  private long threeSteps() {
    scripts("w", "echo one $ON >> trace", HOLD_ON_A, "echo three $ON >> trace");
    return enqueue("w");
  }

  private void assertResumedOnB(long id) {
    assertThat(trace()).containsExactly("one a", "held", "three b");
    assertThat(home.lines("calls")).hasSize(2).containsOnly(home.lines("calls").get(0));
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id).data()).containsEntry("by", "b");
  }

  @Test
  void killedWorkersJobResumesElsewhereAndItsMachineEndsTheScript() throws SQLException {
    lease("6s");
    long id = threeSteps();
    kill(tickUntil("held"));
    awaitLeasesEnd();

    other.tick();

    assertResumedOnB(id);
    assertThat(scriptLives()).isTrue();
    home.tick();
    assertThat(scriptLives()).isFalse();
  }

  @Test
  void workerFrozenPastItsLeaseCommitsNothingWhenItThaws() throws SQLException {
    lease("6s");
    long id = threeSteps();
    ProcessHome.Running frozen = tickUntil("held");
    frozen.signal("STOP");
    release();
    awaitLeasesEnd();
    // Frozen in mid-transaction, it keeps its locks until the server ends its session.
    home.until(() -> other.start("run-next").finish().code() == 0 && position(id).equals("done"));

    frozen.signal("CONT");

    assertThat(frozen.finish().code()).as(frozen.err()).isIn(0, 69);
    assertResumedOnB(id);
  }

  @ParameterizedTest
  @ValueSource(strings = {"+2d", "-2d"})
  void machineWithAWrongClockGoesByTheServers(String offset) throws IOException {
    new FakeTime(other, offset);
    long itsTime = Long.parseLong(other.shell("date +%s").finish().out().strip());
    assertThat(Math.abs(itsTime - worker().now().getEpochSecond())).isGreaterThan(86_400);
    scripts("held", "echo held $ON >> trace; " + HOLD);
    scripts("quick", "echo quick $ON >> trace");
    long first = enqueue("held");
    ProcessHome.Running a = tickUntil("held a", "--parallel", 1);
    long later = other.enqueue("quick", "--delay", "1h");
    long second = enqueue("held");
    ProcessHome.Running b = other.start("run-next");
    awaitTrace("held b");
    home.tick();

    release();

    assertThat(List.of(a.finish(), b.finish())).containsOnly(new ProcessHome.Result(0, "", ""));
    assertThat(trace()).containsExactly("held a", "held b");
    assertThat(List.of(position(first), position(second))).containsOnly("done");
    assertThat(job(later).dueAt())
        .isBetween(job(first).createdAt().plusSeconds(3600), worker().now().plusSeconds(3600));
    assertThat(job(second).finishedAt())
        .isBetween(job(first).createdAt(), worker().now().plusSeconds(1));
  }

  @Test
  void firstStartsRaceToMigrateAndAKeyMakesOneJob() throws SQLException {
    scripts("w", "true");
    List<ProcessHome.Running> starts;
    try (Connection connection = TestPostgres.connect(url);
        Statement sql = connection.createStatement()) {
      // They find the database empty, and wait here to be let go at once.
      sql.execute("select pg_advisory_lock(hashtextextended('migration public', 0))");
      starts =
          Stream.of(home, other, home)
              .map(machine -> machine.start("enqueue", "w", "--key", "k"))
              .toList();
      home.until(
          () ->
              sql.executeQuery(
                      "select 1 from pg_stat_activity where datname = current_database() and"
                          + " wait_event = 'advisory' offset 1")
                  .next());
    }
    assertThat(starts)
        .map(ProcessHome.Running::finish)
        .containsOnly(new ProcessHome.Result(0, "1\n", ""));
    assertThat(jobs("w")).hasSize(1);
  }

  @Test
  void abortOnOneMachineEndsTheScriptOnAnother() {
    long id = threeSteps();
    ProcessHome.Running tick = tickUntil("held");

    other.call("abort", id);

    assertThat(scriptLives()).isFalse();
    assertThat(tick.finish().code()).isZero();
    assertThat(position(id)).isEqualTo("aborted s2");
  }

  @Test
  void killsOnTwoMachinesCreateNoChildTwiceAndRepeatOnlyItemsInFlight() throws IOException {
    install(Forks.class);
    Files.copy(
        home.dir().resolve("plugins/test.jar"),
        other.write("plugins/test.jar", ""),
        StandardCopyOption.REPLACE_EXISTING);
    home.write("worker.yaml", "{host: a, " + ForkKills.SETTINGS + "}");
    other.write("worker.yaml", "{host: b, " + ForkKills.SETTINGS + "}");
    new ForkKills(worker(), List.of(home, other))
        .run(Long.getLong("kills.seed", 20270301), Integer.getInteger("kills.count", 3));
  }

  @Test
  void concurrencyRateAndSchedulesCountAllMachines() {
    define(
        "single",
        "{concurrency: 1, steps: [{name: s, run: 'cd \"$SHARED\"; "
            + ALONE
            + "; echo single >> trace; "
            + HOLD
            + "'}]}");
    define("rated", "steps: [{name: s, rate: 3/1h, run: 'echo rated >> \"$SHARED/trace\"'}]");
    define(
        "timed",
        "{schedule: '0 0 1 1 *', steps: [{name: s, run: 'echo timed >> \"$SHARED/trace\"'}]}");
    try (Worker lastYear =
        Worker.builder(home.dir())
            .database(url)
            .clock(Clock.offset(Clock.systemUTC(), Duration.ofDays(-400)))
            .open()) {
      lastYear.tick();
    }
    scripts("witness", "echo witness $ON >> trace; " + HOLD);
    IntStream.range(0, 3).forEach(i -> enqueue("single"));
    IntStream.range(0, 8).forEach(i -> enqueue("rated"));
    // These fill the places that one job of single leaves, so both machines passed the others over.
    IntStream.range(0, 7).forEach(i -> enqueue("witness"));

    List<ProcessHome.Running> ticks = List.of(home.start("run-next"), other.start("run-next"));
    home.until(() -> trace().stream().filter(line -> line.startsWith("witness")).count() == 7);
    release();

    assertThat(ticks).map(tick -> tick.finish().code()).containsOnly(0);
    assertThat(trace()).contains("witness a", "witness b");
    assertThat(trace())
        .filteredOn(line -> !line.startsWith("witness"))
        .containsExactlyInAnyOrder(
            "single", "single", "single", "rated", "rated", "rated", "timed");
  }
}
