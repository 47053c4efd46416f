package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The backup and the order in app/examples leave things in order wherever they fail. */
@Timeout(120)
class FailureExamplesTest {
  private static final NewJob ORDER = NewJob.of("fulfil").with("order", 42).with("total", 120);

  private static TestWorker.Builder examples() {
    return TestWorker.builder()
        .copy(Path.of("app/examples"), "shop", "workflows/backup.yaml", "workflows/fulfil.yaml");
  }

  private static List<String> files(TestWorker test, String folder) {
    return List.of(test.home().resolve(folder).toFile().list());
  }

  @Test
  void theBackupDumpsTheStoppedShopAndStartsIt() throws IOException {
    try (TestWorker test = examples().open()) {
      assertThat(test.run(NewJob.of("backup")).state()).isEqualTo(JobState.DONE);
      assertThat(files(test, "out/shop")).doesNotContain("stopped");
      try (InputStream dump =
          new GZIPInputStream(Files.newInputStream(test.home().resolve("out/shop-1.gz")))) {
        assertThat(dump.readAllBytes()).asString().contains("ada@example.org");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stop", "dump", "keep"})
  void aFailedBackupStartsTheShopAndLeavesNoDump(String step) {
    try (TestWorker test = examples().open()) {
      JobView job = test.run(NewJob.of("backup").with("fail", step));
      assertThat(job.state() + " " + job.step()).isEqualTo("failed " + step);
      assertThat(files(test, "out/shop")).doesNotContain("stopped");
      assertThat(files(test, "out")).containsExactly("shop");
    }
  }

  @Test
  void aBackupWhoseShopDoesNotStartFailsAndKeepsItsDump() {
    try (TestWorker test = examples().open()) {
      JobView job = test.run(NewJob.of("backup").with("fail", "start"));
      assertThat(job.state()).isEqualTo(JobState.FAILED);
      assertThat(job.error()).contains("clean-up step start failed");
      assertThat(files(test, "out")).contains("shop-1.gz");
    }
  }

  @Test
  void aSecondBackupWaitsUntilTheFirstHasStartedTheShop() {
    try (TestWorker test = examples().open()) {
      test.enqueue(NewJob.of("backup"));
      long second = test.enqueue(NewJob.of("backup"));
      test.tick();
      assertThat(test.jobs()).extracting(JobView::step).containsExactlyInAnyOrder("dump", "stop");
      assertThat(test.job(second).reason()).contains("lock", "shop");
      test.runToEnd();
      assertThat(test.jobs()).extracting(JobView::state).containsOnly(JobState.DONE);
    }
  }

  @Test
  void aLargeOrderShipsOnlyIfItIsApproved() {
    try (TestWorker test = examples().open()) {
      long rejected = test.enqueue(ORDER.with("total", 900));
      assertThat(test.runToApproval(rejected).prompt()).isEqualTo("Ship order 42 for 900?");
      assertThat(files(test, "out/shop/reserved")).hasSize(1);
      test.reject(rejected, "too large");
      test.runToEnd();
      assertThat(test.job(rejected).error()).contains("too large");
      assertThat(List.of("reserved", "charged", "shipped"))
          .allSatisfy(folder -> assertThat(files(test, "out/shop/" + folder)).isEmpty());

      long approved = test.enqueue(ORDER.with("total", 900));
      test.runToApproval(approved);
      test.approve(approved, Map.of());
      test.runToEnd();
      assertThat(files(test, "out/shop/shipped")).containsExactly("42");
    }
  }

  @Test
  void anOrderIsChargedOnceWhereverItsWorkerDies() {
    CrashTest.of(examples())
        .run(
            test -> {
              assertThat(test.run(ORDER).state()).isEqualTo(JobState.DONE);
              assertThat(List.of("reserved", "charged", "shipped"))
                  .allSatisfy(folder -> assertThat(files(test, "out/shop/" + folder)).hasSize(1));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "reserve, undo-reserve report",
    "charge, undo-charge undo-reserve report",
    "ship, undo-charge undo-reserve report"
  })
  void aFailedOrderIsTakenBack(String step, String cleanup) {
    try (TestWorker test = examples().open()) {
      JobView job = test.run(ORDER.with("fail", step));
      assertThat(job.state() + " " + job.step()).isEqualTo("failed " + step);
      assertThat(job.cleanup()).extracting(CleanupView::name).containsExactly(cleanup.split(" "));
      assertThat(List.of("reserved", "charged", "shipped"))
          .allSatisfy(folder -> assertThat(files(test, "out/shop/" + folder)).isEmpty());
      assertThat(test.log(job.id())).contains("Order 42 was not shipped: ");
    }
  }
}
