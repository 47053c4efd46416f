package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OutagesIT extends MachinesTestBase {
  private static final ProcessHome.Result SILENT = new ProcessHome.Result(0, "", "");

  private static final String PARENT =
      """
      steps:
        - {name: spawn, uses: enqueue, with: {workflow: child, data: {note: newborn}}}
        - {name: last, run: echo last >> trace}
      """;

  private EmbeddedPostgres ownServer;

  private CuttingProxy throughProxy() throws IOException {
    worker();
    CuttingProxy proxy = new CuttingProxy(url);
    home.env().put("WORKER_DB", proxy.url());
    return proxy;
  }

  private void cutEnqueueAndCheckpoint(
      CuttingProxy proxy, CuttingProxy.Moment moment, Runnable meanwhile) {
    int before = jobs("parent").size();
    proxy.cutCommitOf("firstborn", moment, meanwhile);
    long id = home.enqueue("parent", "note=firstborn");
    assertThat(proxy.hasCut()).isTrue();
    proxy.cutCommitOf("newborn", moment, meanwhile);

    assertThat(home.tick()).isEqualTo(SILENT);

    assertThat(proxy.hasCut()).isTrue();
    assertThat(position(id)).isEqualTo("done");
    assertThat(jobs("parent")).hasSize(before + 1);
    assertThat(jobs("child")).hasSize(before + 1);
    assertThat(trace()).filteredOn("last"::equals).hasSize(before + 1);
  }

  @ParameterizedTest
  @EnumSource
  void connectionCutInMidCommitHasItsEffectsOnce(CuttingProxy.Moment moment) throws IOException {
    define("parent", PARENT);
    scripts("child", "true");
    try (CuttingProxy proxy = throughProxy()) {
      cutEnqueueAndCheckpoint(proxy, moment, () -> {});
    }
  }

  @Test
  void serverRestartedInMidStepAndInMidCommitCostsNothing(@TempDir Path data) throws IOException {
    ownServer = TestPostgres.builder().setDataDirectory(data).setCleanDataDirectory(false).start();
    int port = ownServer.getPort();
    Runnable restart =
        () -> {
          try {
            ownServer.close();
            ownServer =
                TestPostgres.builder()
                    .setDataDirectory(data)
                    .setCleanDataDirectory(false)
                    .setPort(port)
                    .start();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    use("postgres://postgres@127.0.0.1:" + port + "/postgres");
    define("parent", PARENT);
    scripts("child", "true");
    scripts("w", "echo held >> trace; " + HOLD, "echo next >> trace");
    try (CuttingProxy proxy = throughProxy()) {
      long id = enqueue("w");
      ProcessHome.Running tick = tickUntil("held");
      restart.run();
      assertThat(other.tick()).isEqualTo(SILENT);
      release();
      assertThat(tick.finish()).isEqualTo(SILENT);
      assertThat(trace()).containsExactly("held", "next");
      assertThat(position(id)).isEqualTo("done");

      for (CuttingProxy.Moment moment : CuttingProxy.Moment.values()) {
        cutEnqueueAndCheckpoint(proxy, moment, restart);
      }
    } finally {
      ownServer.close();
    }
  }

  @Test
  void stepThatEndsDuringAShortOutageIsStoredAfterIt() throws IOException {
    scripts("w", ALONE + "; echo held >> trace; " + HOLD, "echo next >> trace");
    try (CuttingProxy proxy = throughProxy()) {
      long id = enqueue("w");
      ProcessHome.Running tick = tickUntil("held");
      proxy.goDown();
      release();
      awaitScriptsEnd();
      assertThat(home.expect(69, "status").err()).contains("cannot reach");
      proxy.comeUp();

      assertThat(tick.finish()).isEqualTo(SILENT);
      assertThat(trace()).containsExactly("held", "next");
      assertThat(position(id)).isEqualTo("done");
    }
  }

  @Test
  void outageLongerThanTheLeaseEndsTheCallsAndCostsNoAttempt() throws IOException, SQLException {
    lease("6s");
    scripts(
        "w",
        "echo one >> trace",
        ALONE + "; echo attempt $WORKER_ATTEMPT $ON >> trace; [ $ON = b ] || { " + deaf() + "; }");
    try (CuttingProxy proxy = throughProxy()) {
      long id = enqueue("w");
      ProcessHome.Running tick = tickUntil("held");
      proxy.goDown();
      awaitLeasesEnd();
      other.tick();
      proxy.comeUp();

      assertThat(tick.finish().code()).isEqualTo(69);
      assertThat(tick.err()).hasLineCount(1).contains("lease");
      assertThat(trace()).containsExactly("one", "attempt 1 a", "held", "attempt 1 b");
      assertThat(position(id)).isEqualTo("done");
    }
  }

  @Test
  void moveWhoseCommitGetsNoAnswerLeavesOneDatabaseInUse() throws IOException {
    scripts("w", "true");
    home.env().remove("WORKER_DB");
    long id = worker().enqueue(NewJob.of("w").with("note", "migrant"));
    try (CuttingProxy proxy = new CuttingProxy(url)) {
      proxy.cutCommitOf("migrant", CuttingProxy.Moment.AFTER_COMMIT, () -> {});
      assertThat(home.expect(69, "move", "--to", proxy.url()).err())
          .contains("whole or not at all");
    }
    assertThat(home.expect(2, "run-next").err()).contains("has moved");
    assertThat(other.job(id)).containsEntry("state", "pending");
  }
}
