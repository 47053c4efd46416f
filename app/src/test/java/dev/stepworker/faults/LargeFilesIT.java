package dev.stepworker.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.RecordFilter;
import dev.stepworker.model.JobFilter;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("any-database")
class LargeFilesIT extends FaultTestBase {
  private static final int ROWS = 40_000;
  private static final long WELL_UNDER_WAY = 1 << 20;

  private Path file;

  @BeforeEach
  void writeFile() {
    scripts("w", "true");
    home.write("records/note.yaml", "fields: {text: {type: string, unique: true}}");
    file =
        home.write(
            "rows.csv",
            IntStream.range(0, ROWS)
                .mapToObj(n -> "x".repeat(200) + n)
                .collect(joining("\n", "text\n", "\n")));
    assertThat(notes()).isZero();
  }

  @Test
  void aKilledEnqueueLeavesNoJob() {
    killWhileItWrites("jobs", "enqueue", "w", "--file", file);
    assertThat(worker().jobs(JobFilter.all(), 1)).isEmpty();
    assertThat(position(enqueue("w"))).isEqualTo("pending s1");
  }

  @Test
  void aKilledImportLeavesNoRecordAndNoEvent() {
    killWhileItWrites("record_note", "records", "note", "import", file);
    assertThat(notes()).isZero();
    assertThat(worker().events().recent(null, 1)).isEmpty();
    home.call("records", "note", "save", "text=next");
    assertThat(notes()).isOne();
  }

  @Test
  void anInputThatStallsHoldsUpNobody() {
    ProcessHome.Running stalled =
        home.shell(
            "cd \"$WORKER_HOME\"; { head -2000 rows.csv; echo reading >trace; "
                + HOLD
                + "; } | \"$0\" records note import -");
    // The pipe holds far less than that, so the import has begun to read.
    home.until(() -> !trace().isEmpty());
    home.call("records", "note", "save", "text=beside");
    assertThat(notes()).isOne();
    release();
    assertThat(stalled.finish().out()).startsWith("1999 records created");
  }

  private long notes() {
    return worker().records("note").count(RecordFilter.all());
  }

  private void killWhileItWrites(String table, Object... command) {
    ProcessHome.Running writer = home.start(command);
    home.until(() -> bytesWritten(table) > WELL_UNDER_WAY);
    writer.process().destroyForcibly().onExit().join();
  }

  /** What is not committed takes room too. */
  private long bytesWritten(String table) throws IOException, SQLException {
    if (!TestPostgres.IS_CHOSEN) {
      return Files.size(home.dir().resolve("state/worker.db-wal"));
    }
    try (Connection connection = TestPostgres.connect(home.env().get("WORKER_DB"));
        Statement sql = connection.createStatement();
        ResultSet size = sql.executeQuery("select pg_relation_size('" + table + "')")) {
      size.next();
      return size.getLong(1);
    }
  }
}
