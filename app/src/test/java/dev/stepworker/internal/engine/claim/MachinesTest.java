package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.MachineView;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several homes on one PostgreSQL database, each standing for a machine. */
@Tag("one-database")
class MachinesTest extends EngineTestBase {
  @TempDir Path otherHome;

  @Override
  protected boolean usesPostgres() {
    return true;
  }

  private Worker other(String settings, Workflow... workflows) throws IOException {
    Files.writeString(otherHome.resolve("worker.yaml"), settings);
    return Worker.builder(otherHome)
        .database(databaseUrl())
        .clock(clock)
        .plugin(registry -> Stream.of(workflows).forEach(registry::add))
        .open();
  }

  @Test
  void machineLeavesJobsThatItLacksOrIsNoHostFor() throws IOException {
    Workflow.Builder pinned = Workflow.named("pinned").host("db").step(traced("pinned"));
    define(pinned);
    define("mine", traced("mine"));
    long id = enqueue("pinned");
    tick();
    enqueue("mine");
    assertThat(job(id).reason()).contains("runs only on db");
    try (Worker db = other("host: DB.example.org", pinned.build())) {
      db.tick();
    }
    assertThat(trace).containsExactly("pinned");
    assertThat(worker().status(JobFilter.all(), 0).machines())
        .extracting(MachineView::host)
        .contains("DB.example.org")
        .hasSize(2);
  }

  @Test
  void liveLeaseKeepsAJobAndAnExpiredOneLosesItWithItsWrites() throws Exception {
    CountDownLatch go = new CountDownLatch(1);
    define(
        "w",
        Step.instant(
            "work",
            job -> {
              job.data().set("by", "first");
              trace.add("first");
              go.await();
            }));
    long id = enqueue("w");
    CompletableFuture<TickResult> first = tickInBackground();
    until(() -> !trace.isEmpty());
    try (Worker second =
        other(
            "host: b",
            Workflow.named("w")
                .step(Step.instant("work", job -> job.data().set("by", "second")))
                .build())) {
      assertThat(second.tick().turns()).isZero();
      assertThat(second.job(id).reason()).isNull();
      sql("update leases set expires_at = 0");
      assertThat(second.job(id).reason()).contains("worker is gone");
      second.tick();
    }
    go.countDown();
    first.join();
    assertThat(job(id).data()).containsEntry("by", "second");
    assertThat(job(id).attempts()).isZero();
  }

  @Test
  void itemsOfAWorkerThatIsGoneAreNotRunning() throws Exception {
    CountDownLatch go = new CountDownLatch(1);
    Step loop = Step.forEach("each", Source.range(1, 2), (job, item) -> go.await()).parallel(2);
    define("w", loop);
    long id = enqueue("w");
    CompletableFuture<TickResult> first = tickInBackground();
    try (Worker second = other("host: b", Workflow.named("w").step(loop).build())) {
      until(() -> second.job(id).inFlight().size() == 2);
      assertThat(second.job(id).inFlight()).allMatch(item -> item.running());
      sql("update leases set expires_at = 0");
      assertThat(second.job(id).inFlight()).hasSize(2).noneMatch(item -> item.running());
    } finally {
      go.countDown();
      first.join();
    }
  }

  @Test
  void workerWhoseLeaseIsRevokedEndsItsCallsAndChargesNothing() throws Exception {
    write("worker.yaml", "lease: 3s");
    define(
        "w",
        Step.instant(
            "work",
            job -> {
              sql("delete from leases");
              new CountDownLatch(1).await();
            }));
    long id = enqueue("w");
    assertThatThrownBy(this::tick)
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("lease");
    assertThat(position(id)).isEqualTo("pending work");
    assertThat(job(id).attempts()).isZero();
  }

  @Test
  void connectionsCutInMidStepCostNothing() {
    define(
        "w",
        Step.instant(
            "cut",
            job -> {
              trace.add("cut");
              column(
                  "select pg_terminate_backend(pid) from pg_stat_activity where datname ="
                      + " current_database() and pid <> pg_backend_pid()");
            }),
        traced("next"));
    long id = enqueue("w");
    tick();
    assertThat(trace).containsExactly("cut", "next");
    assertThat(position(id)).isEqualTo("done");
  }
}
