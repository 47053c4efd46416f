package dev.stepworker.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.cli.Console;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A database that has lost its content is never taken for a new one. */
@Timeout(120)
class LostStateTest {
  private static final String GONE = "the state is gone";
  private static final String DROP_TABLES = "drop schema public cascade; create schema public";

  @TempDir Path dir;
  Console cli;
  Path file;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir.resolve("ann's home"));
    file = cli.home.resolve("state/worker.db");
    cli.write("workflows/w.yaml", "steps: [{name: a, uses: log, with: {message: hi}}]");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEmptiedOrDeletedFileIsRefusedUntilThePrintedFreshStart(boolean emptied) throws Exception {
    cli.call("enqueue", "w");
    Files.delete(file);
    if (emptied) {
      Files.createFile(file);
    }
    for (String command : List.of("status --check", "enqueue w", "run-next", "check", "backup x")) {
      assertThat(cli.expect(1, command.split(" ")).err()).as(command).contains(GONE);
    }
    assertThat(cli.expect(1, "run-next").err()).isEmpty();
    assertThat(Files.exists(file)).isEqualTo(emptied);
    runPrinted("start afresh");
    assertThat(cli.call("enqueue", "w")).isEqualTo("1\n");
  }

  @Test
  void thePrintedRestoreBringsTheJobsBack() throws Exception {
    cli.call("enqueue", "w");
    cli.call("backup", dir.resolve("BACKUP").toString());
    Files.writeString(file, "");
    runPrinted("restore");
    assertThat(cli.call("enqueue", "w")).isEqualTo("2\n");
  }

  @Test
  void aHomeThatOnlyTheFirstReleaseTickedOnIsProtectedToo() throws Exception {
    Files.createDirectories(cli.home.resolve("state/worker.db-run"));
    Files.createFile(file);
    runPrinted("start afresh");
    cli.call("run-next");
  }

  @Test
  void aTickWhoseStateFolderIsRemovedSaysSoAndSoDoLaterCommands() throws Exception {
    cli.write(
        "workflows/slow.yaml",
        "steps: [{name: a, run: 'touch began; while [ -e began ]; do sleep 0.1; done'}]");
    cli.call("enqueue", "slow");
    CompletableFuture<Console.Result> tick =
        CompletableFuture.supplyAsync(() -> cli.run("run-next"), task -> new Thread(task).start());
    await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(cli.home.resolve("began")));
    PrivateFiles.delete(Files.move(cli.home.resolve("state"), dir.resolve("removed")));
    Files.delete(cli.home.resolve("began"));
    assertThat(tick.join().code()).isEqualTo(1);
    assertThat(tick.join().err()).contains(GONE);
    runPrinted("start afresh");
    cli.call("status", "--check");
  }

  @Test
  void removingTheWholeStateFolderAtRestStartsAfresh() throws IOException {
    cli.call("run", "w");
    PrivateFiles.delete(cli.home.resolve("state"));
    assertThat(cli.call("enqueue", "w")).isEqualTo("1\n");
  }

  @Test
  void aWorkerThatStaysOpenDoesNotWriteToAFileThatWasReplaced() throws IOException {
    try (Worker open = Worker.builder(cli.home).open()) {
      open.enqueue(NewJob.of("w"));
      open.backup(dir.resolve("copy"), false);
      open.enqueue(NewJob.of("w"));
      Files.delete(Path.of(file + "-wal"));
      Files.delete(Path.of(file + "-shm"));
      Files.move(dir.resolve("copy"), file, StandardCopyOption.REPLACE_EXISTING);
      assertThatThrownBy(() -> open.enqueue(NewJob.of("w")))
          .hasMessageContainingAll("was replaced", "start it again");
    }
    assertThat(cli.call("enqueue", "w")).isEqualTo("2\n");
  }

  @Test
  void droppedTablesAreRefusedUntilThePrintedFreshStart() throws Exception {
    String url = usePostgres();
    try (Worker open = Worker.builder(cli.home).database(url).open()) {
      open.enqueue(NewJob.of("w"));
      sql(url, DROP_TABLES);
      assertThatThrownBy(() -> open.enqueue(NewJob.of("w"))).hasMessageContaining(GONE);
    }
    assertThat(cli.expect(1, "run-next").err()).contains(GONE, "pg_dump");
    runPrinted("start afresh");
    assertThat(cli.call("enqueue", "w")).isEqualTo("1\n");
  }

  @Test
  void tablesThatAnotherHomeMadeAnewAreNotTakenForTheOldOnes() throws Exception {
    String url = usePostgres();
    cli.call("enqueue", "w");
    sql(url, DROP_TABLES);
    cli.call("status", "--home", dir.toString());
    runPrinted("go on with it");
    cli.call("status", "--check");
  }

  @Test
  void aMoveFillsADatabaseThatWasUsedAndEmptied() throws SQLException {
    cli.call("enqueue", "w");
    String url = usePostgres();
    cli.call("run-next");
    sql(url, DROP_TABLES);
    cli.call("move", "--db", file.toString(), "--to", url);
    assertThat(cli.call("enqueue", "w")).isEqualTo("2\n");
  }

  @Test
  void anotherSchemaOfAUsedDatabaseIsNew() throws SQLException {
    String url = usePostgres();
    cli.call("enqueue", "w");
    sql(url, "create schema other");
    assertThat(cli.call("enqueue", "w", "--db", url + "?options=-csearch_path%3Dother"))
        .isEqualTo("1\n");
  }

  private String usePostgres() {
    String url = TestPostgres.freshDatabase();
    cli.env.put("WORKER_DB", url);
    return url;
  }

  /** Runs the command that the refusal gives for this purpose. */
  private void runPrinted(String purpose) throws IOException, InterruptedException {
    String refusal = cli.expect(1, "status", "--check").err();
    assertThat(refusal).contains(GONE);
    String line = refusal.lines().filter(each -> each.contains("To " + purpose)).findFirst().get();
    Process shell =
        new ProcessBuilder("/bin/sh", "-c", line.substring(line.indexOf("run: ") + 5))
            .directory(dir.toFile())
            .start();
    assertThat(shell.waitFor()).as(line).isZero();
  }

  private static void sql(String url, String statement) throws SQLException {
    try (Connection connection = TestPostgres.connect(url);
        Statement sql = connection.createStatement()) {
      sql.execute(statement);
    }
  }
}
