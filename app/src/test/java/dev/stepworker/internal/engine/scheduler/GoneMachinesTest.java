package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.MachineView;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Host names that come and go. The clock starts at 09:00. */
class GoneMachinesTest extends EngineTestBase {
  private static final String HOURLY =
      """
      schedule: {cron: '0 * * * *', zone: UTC}
      steps: [{name: a, uses: log, with: {message: hi}}]
      """;

  @TempDir Path otherHome;
  private int pods;

  private void tickAs(String host) {
    write("worker.yaml", "host: " + host);
    tick();
  }

  private void podAfter(Duration pause) {
    clock.advance(pause);
    tickAs("pod-" + ++pods);
  }

  private void podsEveryFiveMinutes(int count) {
    for (int i = 0; i < count; i++) {
      podAfter(Duration.ofMinutes(5));
    }
  }

  private void tickInOtherHome() {
    try (Worker other = Worker.builder(otherHome).database(databaseUrl()).clock(clock).open()) {
      other.tick();
    }
  }

  private List<String> troubles() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1));
  }

  private List<String> hosts() {
    return worker().status(JobFilter.all(), 0).machines().stream().map(MachineView::host).toList();
  }

  @Test
  void aScheduleThatTheNewPodsLackEndsBeforeItIsATrouble() throws Exception {
    Path file = write("workflows/w.yaml", HOURLY);
    podAfter(Duration.ofMinutes(59));
    Files.delete(file);
    podsEveryFiveMinutes(4);
    assertThat(troubles()).isEmpty();
    assertThat(notices).singleElement().asString().contains("the schedule of w has ended");
    assertThat(column("select workflow from schedules")).isEmpty();
  }

  @Test
  void aRuleThatTheNewPodsLackHoldsNoEventsBack() throws IOException {
    write("events/ping.yaml", "fields: {}");
    Path rule = write("rules/r.yaml", "on: ping\nthen: [{uses: log, with: {message: hi}}]");
    podAfter(Duration.ZERO);
    Files.delete(rule);
    worker().events().emit(NewEvent.of("ping"));
    podsEveryFiveMinutes(4);
    assertThat(troubles()).isEmpty();
  }

  @Test
  void podsLeaveNoRowsOrFoldersBehind() throws SQLException {
    write("workflows/w.yaml", HOURLY);
    podsEveryFiveMinutes(3);
    podAfter(Duration.ofMinutes(11));
    for (String table :
        List.of("machines", "schedule_homes", "schedule_holders", "subscriptions")) {
      assertThat(column("select count(*) from " + table)).as(table).containsExactly("1");
    }
    assertThat(home.resolve("state").toFile().list((in, name) -> name.startsWith("run-")))
        .isSubsetOf("run-pod-4");
  }

  @Test
  void aPodThatHasEndedIsNotCountedAndSoonNotListed() {
    for (int i = 0; i < 3; i++) {
      podAfter(Duration.ofMinutes(1));
    }
    assertThat(worker().metrics()).contains("stepworker_places 4\n");
    podAfter(Duration.ofMinutes(3));
    assertThat(hosts()).containsExactly("pod-4", "pod-3");
  }

  @Test
  void machinesThatComeBackAreKeptThoughTheirHomesHaveOnePath() {
    for (String host : List.of("a", "b", "a", "b")) {
      clock.advance(Duration.ofSeconds(30));
      tickAs(host);
    }
    podsEveryFiveMinutes(3);
    assertThat(hosts()).containsExactly("pod-3", "b", "a");
  }

  @Test
  void aMachineThatTicksSeldomKeepsItsScheduleBesideOneWhoseHomeHasTheSamePath()
      throws IOException, SQLException {
    String database = databaseUrl();
    Path seldom = Files.createDirectories(otherHome.resolve("seldom/workflows")).getParent();
    Files.writeString(seldom.resolve("workflows/w.yaml"), HOURLY);
    Path often = Files.createDirectory(otherHome.resolve("often"));
    for (int minute = 0; minute <= 60; minute += 15) {
      tickAtOnePath(seldom, database);
      clock.advance(Duration.ofMinutes(14));
      tickAtOnePath(often, database);
      clock.advance(Duration.ofMinutes(1));
    }
    assertThat(column("select workflow from jobs")).containsExactly("w");
  }

  /** The host is named after the folder. */
  private void tickAtOnePath(Path folder, String database) throws IOException {
    Files.writeString(folder.resolve("worker.yaml"), "host: " + folder.getFileName());
    Path path = Files.move(folder, otherHome.resolve("home"));
    try (Worker machine = Worker.builder(path).database(database).clock(clock).open()) {
      machine.tick();
    }
    Files.move(path, folder);
  }

  @Test
  void aPodInALongStepIsKept() {
    CountDownLatch go = new CountDownLatch(1);
    write("worker.yaml", "host: slow");
    define(
        "slow",
        Step.longRunning(
            "work",
            job -> {
              trace.add("began");
              go.await();
              return Outcome.done();
            }));
    enqueue("slow");
    CompletableFuture<TickResult> slow = tickInBackground();
    until(() -> !trace.isEmpty());
    podsEveryFiveMinutes(3);
    List<String> hosts = hosts();
    go.countDown();
    slow.join();
    assertThat(hosts).containsExactly("pod-3", "slow");
  }

  @Test
  void podsKeepAScheduleThroughAPauseAndABrokenFile() {
    write("workflows/w.yaml", HOURLY);
    podAfter(Duration.ofMinutes(1));
    write("workflows/w.yaml", HOURLY + "nonsense: 1");
    podAfter(Duration.ofDays(9));
    assertThat(troubles()).singleElement().asString().contains("is broken");
    write("workflows/w.yaml", HOURLY);
    podAfter(Duration.ofMinutes(20));
    assertThat(position(1)).isEqualTo("done");
  }

  @Test
  void aMachineThatIsAwayForDaysIsNoTroubleAndMakesUpForThemOnItsReturn() {
    write("workflows/w.yaml", HOURLY);
    tick();
    clock.advance(Duration.ofHours(20));
    tickInOtherHome();
    assertThat(troubles()).hasSize(1);
    clock.advance(Duration.ofHours(30).plusMinutes(30));
    tickInOtherHome();
    assertThat(troubles()).isEmpty();
    tick();
    assertThat(position(1)).isEqualTo("done");
  }

  @Test
  void aMachineThatIsAwayForAWeekLeavesNoRows() throws SQLException {
    write("workflows/w.yaml", HOURLY);
    tick();
    clock.advance(Duration.ofDays(8));
    tickInOtherHome();
    tickInOtherHome();
    assertThat(column("select workflow from schedules")).isEmpty();
    assertThat(column("select home from schedule_holders")).isEmpty();
    assertThat(column("select home from schedule_homes")).hasSize(1);
  }
}
