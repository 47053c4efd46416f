package dev.stepworker.internal.engine.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.settings.SettingsDraft;
import dev.stepworker.internal.store.Store;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Problem;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.testing.TestWorker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PingTest extends EngineTestBase {
  private static final String SLEEPS = "steps: [{name: nap, sleep: 1h}]";

  private final MonitorServer monitor = new MonitorServer();

  @AfterEach
  void stopMonitor() {
    monitor.close();
  }

  private void workflow(String name, String path, String rest) {
    write("workflows/" + name + ".yaml", "ping: " + monitor.url(path) + "\n" + rest);
  }

  private Workflow.Builder quick(String name, String path) {
    return Workflow.named(name).ping(monitor.url(path)).step(traced("a"));
  }

  @Test
  void aJobOfSeveralTurnsHasOneStartAndOneEnd() {
    workflow("w", "/check", SLEEPS);
    enqueue("w");
    tick();
    tick();
    assertThat(monitor.paths()).containsExactly("/check/start");
    clock.advance(Duration.ofHours(1));
    tick();
    tick();
    assertThat(monitor.paths()).containsExactly("/check/start", "/check");
  }

  @Test
  void theStartArrivesWhileTheCallRuns() {
    define(
        Workflow.named("w")
            .ping(monitor.url("/check"))
            .step(Step.instant("a", job -> until(() -> !monitor.paths().isEmpty()))));
    enqueue("w");
    tick();
    assertThat(monitor.paths()).containsExactly("/check/start", "/check");
  }

  @Test
  void aForegroundRunPingsToo() {
    define(quick("w", "/check"));
    worker().run(enqueue("w"));
    assertThat(monitor.paths()).containsExactly("/check/start", "/check");
  }

  @Test
  void theQueryStaysBehindThePathAndARunIdPairsStartAndEnd() {
    workflow("w", "/key/slug/?create=1", SLEEPS);
    long first = enqueue("w");
    tick();
    long second = enqueue("w");
    tick();
    control(second, new Control.Abort("stop"));
    control(first, new Control.Abort("stop"));
    tick();
    assertThat(monitor.paths())
        .containsExactly("/key/slug/start", "/key/slug/start", "/key/slug/fail", "/key/slug/fail");
    List<String> queries = monitor.queries();
    assertThat(queries)
        .allMatch(query -> query.matches("create=1&rid=[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"))
        .containsExactly(queries.get(0), queries.get(1), queries.get(1), queries.get(0));
    assertThat(queries.get(0)).isNotEqualTo(queries.get(1));
  }

  @Test
  void aFailedJobThatIsResumedIsANewRun() {
    workflow("w", "/c", "retry: {max-attempts: 1}\nsteps: [{name: a, run: test -e mended}]");
    long id = enqueue("w");
    tick();
    write("mended", "");
    control(id, new Control.Resume());
    tick();
    assertThat(monitor.paths()).containsExactly("/c/start", "/c/fail", "/c/start", "/c");
    assertThat(monitor.queries().get(2)).isNotEqualTo(monitor.queries().get(0));
  }

  @Test
  void failedItemsAreAFailure() {
    workflow(
        "w",
        "/c",
        """
        retry: {max-attempts: 1}
        steps: [{name: a, for-each: {list: [1, 2]}, on-error: continue, run: test $ITEM = 1}]
        """);
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(monitor.paths()).containsExactly("/c/start", "/c/fail");
  }

  @Test
  void aJobThatGivesUpWhileItWaitsIsAFailure() {
    workflow("w", "/c", "give-up-after: 10m\n" + SLEEPS);
    enqueue("w");
    tick();
    reopen();
    clock.advance(Duration.ofMinutes(11));
    tick();
    assertThat(monitor.paths()).containsExactly("/c/start", "/c/fail");
  }

  @Test
  void aJobThatNeverStartsSendsNothing() {
    workflow("w", "/c", SLEEPS);
    control(enqueue("w"), new Control.Abort("stop"));
    tick();
    assertThat(monitor.paths()).isEmpty();
  }

  @Test
  void aRedirectIsFollowed() {
    define(quick("w", "/moved"));
    enqueue("w");
    tick();
    assertThat(monitor.paths()).containsExactly("/moved/start", "/new/start", "/moved", "/new");
  }

  @Test
  void aMonitorThatRefusesOrFailsHarmsNoJob() throws SQLException {
    String closed;
    try (MonitorServer gone = new MonitorServer()) {
      closed = gone.url("/c");
    }
    define(quick("failing", "/error"));
    define(Workflow.named("refusing").ping(closed).step(traced("b")));
    List<Long> ids = List.of(enqueue("failing"), enqueue("refusing"));
    tick();
    tick();
    assertThat(ids).allMatch(id -> position(id).equals("done"));
    assertThat(monitor.paths()).containsExactly("/error/start", "/error");
    assertThat(column("select id from pings")).isEmpty();
    assertThat(notices)
        .hasSize(2)
        .contains("the ping of failing keeps failing: the answer was 500 (check its URL)")
        .anyMatch(notice -> notice.startsWith("the ping of refusing keeps failing"));
  }

  @Test
  void aForegroundRunLeavesTheNoticeOfAFailingPingToATick() {
    define(quick("w", "/error"));
    worker().run(enqueue("w"));
    enqueue("w");
    tick();
    assertThat(notices).singleElement().asString().contains("the ping of w keeps failing");
  }

  @Test
  void aMonitorThatHangsHoldsUpNeitherJobsNorOtherMonitorsAndKeepsItsOrder() {
    define(quick("hanging", "/hang"));
    define(quick("other", "/other"));
    long id = enqueue("hanging");
    enqueue("other");
    CompletableFuture<TickResult> first = tickInBackground();
    until(() -> monitor.paths().containsAll(List.of("/hang/start", "/other")));
    assertThat(position(id)).isEqualTo("done");
    open().tick(TickOptions.defaults());
    assertThat(monitor.paths()).doesNotContain("/hang");
    monitor.answer();
    first.join();
    tick();
    assertThat(monitor.paths())
        .filteredOn(path -> path.startsWith("/hang"))
        .containsExactly("/hang/start", "/hang");
  }

  @Test
  @Tag("one-database")
  void aTickStopsWaitingAndLeavesTheRestToTheNext() {
    define(quick("w", "/hang"));
    enqueue("w");
    tick();
    assertThat(monitor.paths()).containsExactly("/hang/start");
    monitor.answer();
    tick();
    assertThat(monitor.paths()).containsExactly("/hang/start", "/hang");
  }

  @Test
  void aPingWhoseWorkerDiedIsSentLater() throws SQLException {
    workflow("w", "/c", SLEEPS);
    long id = enqueue("w");
    tick();
    control(id, new Control.Abort("stop"));
    sql("update pings set taken_at = " + clock.millis());
    tick();
    assertThat(monitor.paths()).containsExactly("/c/start");
    clock.advance(Duration.ofMinutes(1));
    tick();
    assertThat(monitor.paths()).containsExactly("/c/start", "/c/fail");
  }

  @Test
  void theOldestPingsAreDroppedBeyondTheLimit() throws SQLException {
    define(quick("w", "/c"));
    sql(
        """
        insert into pings (workflow, job_id, turn, signal, queued_at)
        with recursive n (i) as (select 1 union all select i + 1 from n where i < 1500)
        select 'w', i, 1, 'start', 0 from n
        """);
    try (Store store = storeOfHome()) {
      store.change(tx -> tx.pings().remove(tx.pings().take("w", clock.instant()).orElseThrow()));
    }
    assertThat(column("select job_id from pings order by id")).hasSize(1000).startsWith("501");
  }

  private Store storeOfHome() {
    SettingsDraft draft = new SettingsDraft(home);
    draft.database = databaseUrl();
    return new Store(draft.build(), new Secrets(Map.of()), home.resolve("state"));
  }

  @Test
  void pingsWaitWhileTheirWorkflowIsBrokenAndGoWithTheKey() throws SQLException {
    workflow("w", "/c", SLEEPS);
    long id = enqueue("w");
    tick();
    control(id, new Control.Abort("stop"));
    write("workflows/w.yaml", "steps: 5");
    tick();
    assertThat(column("select signal from pings")).containsExactly("failure");
    write("workflows/w.yaml", SLEEPS);
    tick();
    assertThat(column("select signal from pings")).isEmpty();
    assertThat(monitor.paths()).containsExactly("/c/start");
  }

  @Test
  @Tag("one-database")
  void checkRefusesABadUrlWithoutQuotingASecret() throws IOException {
    Files.setPosixFilePermissions(
        write("secrets.env", "BAD=ftp://x/k3y"), PosixFilePermissions.fromString("rw-------"));
    write("workflows/a.yaml", "ping: example.com/check\n" + SLEEPS);
    write("workflows/b.yaml", "ping: ${{ secrets.BAD }}\n" + SLEEPS);
    write("workflows/c.yaml", "ping: ${{ secrets.NONE }}\n" + SLEEPS);
    write("workflows/d.yaml", "ping: http://localhost/${{ data.check }}\n" + SLEEPS);
    define(Workflow.named("e").ping("").step(traced("a")));
    assertThat(worker().check().stream().map(Problem::toString))
        .satisfiesExactly(
            a -> assertThat(a).contains("a.yaml:1:7", "must be an http:// or https:// URL"),
            b -> assertThat(b).contains("b.yaml:1:7", "must be an http").doesNotContain("k3y"),
            c -> assertThat(c).contains("warning: ", "there is no secret 'NONE'"),
            d -> assertThat(d).contains("d.yaml:1:7", "data"),
            e -> assertThat(e).contains("workflow 'e'", "ping", "must be an http"));
  }

  @Test
  @Tag("one-database")
  void theTestKitSendsNothing() {
    try (TestWorker kit =
        TestWorker.builder()
            .file("worker.yaml", "heartbeat: " + monitor.url("/beat"))
            .workflow(quick("w", "/c").build())
            .open()) {
      assertThat(kit.run(NewJob.of("w")).state()).isEqualTo(JobState.DONE);
      kit.tick();
    }
    assertThat(monitor.paths()).isEmpty();
  }
}
