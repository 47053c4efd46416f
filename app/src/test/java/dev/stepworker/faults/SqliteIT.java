package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SqliteIT extends FaultTestBase {
  @Test
  void heldWriteLockCostsNothingAndIsToldOnceAsIsItsEnd() throws SQLException {
    scripts("w", "echo $WORKER_JOB_ID $WORKER_ATTEMPT >> trace");
    long id = enqueue("w");
    try (Connection holder = database();
        Statement sql = holder.createStatement()) {
      sql.execute("begin immediate");
      List<ProcessHome.Running> ticks = start(8, "run-next");
      List<ProcessHome.Running> enqueues = start(6, "enqueue", "w");
      List<ProcessHome.Running> looks = start(6, "status");

      assertThat(finish(looks)).extracting(ProcessHome.Result::code).containsOnly(0);
      assertThat(finish(enqueues)).extracting(ProcessHome.Result::code).containsOnly(69);
      assertThat(finish(enqueues))
          .allMatch(end -> end.out().isEmpty() && end.err().contains("busy"));
      assertThat(finish(ticks)).extracting(ProcessHome.Result::code).containsOnly(69);
      assertThat(complaints(ticks)).singleElement().asString().contains("busy");
    }

    assertThat(complaints(start(3, "run-next")))
        .singleElement()
        .asString()
        .contains("available again");
    assertThat(trace()).containsExactly(id + " 1");
    assertThat(worker().status(JobFilter.all(), 50).jobs())
        .extracting(JobView::state)
        .containsExactly(JobState.DONE);
  }

  @Test
  void callThatEndsUnderAHeldWriteLockIsNotRepeated() throws SQLException {
    scripts("w", ALONE + "; echo held >> trace; " + HOLD);
    long id = enqueue("w");
    ProcessHome.Running tick = tickUntil("held");
    try (Connection holder = database();
        Statement sql = holder.createStatement()) {
      sql.execute("pragma busy_timeout = 60000");
      sql.execute("begin immediate");
      release();
      home.expect(69, "enqueue", "w");
    }

    tick.finish();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace()).containsExactly("held");
  }

  @Test
  void firstStartsAtOnceMakeOneDatabaseThoughOneIsKilled() throws SQLException {
    scripts("w", "true");
    List<ProcessHome.Running> starts = new ArrayList<>(start(10, "enqueue", "w"));
    // The first to open the log is the one that migrates, or waits right behind it.
    ProcessHome.Running first =
        await()
            .atMost(Duration.ofMinutes(1))
            .pollInterval(Duration.ofMillis(1))
            .until(
                () -> starts.stream().filter(SqliteIT::hasLogOpen).findAny(), Optional::isPresent)
            .orElseThrow();
    kill(first);
    starts.remove(first);

    List<ProcessHome.Result> ends = finish(starts);
    assertThat(ends).allMatch(end -> end.code() == 0 && end.err().isEmpty());
    assertThat(ends).extracting(ProcessHome.Result::out).doesNotHaveDuplicates();
    assertThat(value("select count(*) from stepworker")).isEqualTo("1");
    assertThat(value("select count(*) from jobs")).isIn("9", "10");
    assertThat(value("pragma integrity_check")).isEqualTo("ok");
    assertThat(value("pragma journal_mode")).isEqualTo("wal");
  }

  private static boolean hasLogOpen(ProcessHome.Running running) {
    try (DirectoryStream<Path> open =
        Files.newDirectoryStream(Path.of("/proc/" + running.process().pid() + "/fd"))) {
      for (Path link : open) {
        if (Files.readSymbolicLink(link).endsWith("worker.db-wal")) {
          return true;
        }
      }
      return false;
    } catch (IOException | DirectoryIteratorException e) {
      return false;
    }
  }

  private List<ProcessHome.Running> start(int count, Object... args) {
    return Stream.generate(() -> home.start(args)).limit(count).toList();
  }

  private static List<ProcessHome.Result> finish(List<ProcessHome.Running> all) {
    return all.stream().map(ProcessHome.Running::finish).toList();
  }

  private static List<String> complaints(List<ProcessHome.Running> all) {
    return finish(all).stream().flatMap(end -> end.err().lines()).toList();
  }

  private Connection database() throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + home.dir().resolve("state/worker.db"));
  }

  private String value(String query) throws SQLException {
    try (Connection connection = database();
        Statement sql = connection.createStatement();
        ResultSet row = sql.executeQuery(query)) {
      return row.getString(1);
    }
  }
}
