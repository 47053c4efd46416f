package dev.stepworker.internal.engine.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("one-database")
class BackupTest extends EngineTestBase {
  @TempDir Path vault;

  @Test
  void aJobThatRanDuringTheBackupCarriesOnAfterARestore() throws Exception {
    CountDownLatch copied = new CountDownLatch(1);
    define(
        "work",
        traced("a"),
        Step.instant(
            "b",
            job -> {
              trace.add("b");
              copied.await();
            }),
        traced("c"));
    long id = enqueue("work");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("b"));
    Path copy = vault.resolve("100% it's a copy?.db");
    worker().backup(copy, false);
    copied.countDown();
    tick.join();
    assertThat(Files.getPosixFilePermissions(copy))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(vault.toFile().list()).hasSize(1);

    worker().close();
    PrivateFiles.delete(home.resolve("state"));
    Files.copy(copy, write("state/worker.db", ""), StandardCopyOption.REPLACE_EXISTING);
    trace.clear();
    assertThat(position(id)).isEqualTo("running b");
    tick();
    assertThat(trace).containsExactly("b", "c");
    assertThat(position(id)).isEqualTo("done");
    assertThat(enqueue("work")).isEqualTo(id + 1);
    assertThat(column("pragma integrity_check")).containsExactly("ok");
    assertThat(column("pragma journal_mode")).containsExactly("wal");
  }

  @Test
  void aBackupNeedsNoWriteLockAndHoldsOnlyWhatIsCommitted() throws Exception {
    define("work", traced("a"));
    long id = enqueue("work");
    try (Connection writer = database();
        Statement sql = writer.createStatement()) {
      sql.execute("begin immediate");
      sql.execute("update jobs set priority = 9");
      worker().backup(vault.resolve("copy.db"), false);
    }
    try (Worker copy = builder().database(vault.resolve("copy.db").toString()).open()) {
      assertThat(copy.job(id).priority()).isEqualTo(5);
    }
  }

  @Test
  void onlyForceReplacesAFileAndNothingReplacesADatabaseInUse() throws Exception {
    Path copy = Files.writeString(vault.resolve("copy.db"), "old");
    assertThatThrownBy(() -> worker().backup(copy, true)).hasMessageContaining("no database");
    define("work", traced("a"));
    enqueue("work");
    assertThatThrownBy(() -> worker().backup(copy, false)).hasMessageContaining("--force");
    assertThat(copy).hasContent("old");
    worker().backup(copy, true);
    assertThat(copy).content(StandardCharsets.ISO_8859_1).startsWith("SQLite format 3");

    Path database = home.resolve("state/worker.db");
    for (Path own :
        List.of(
            database,
            home.resolve("state/../state/worker.db-wal"),
            Files.createSymbolicLink(vault.resolve("link"), database))) {
      assertThatThrownBy(() -> worker().backup(own, true)).hasMessageContaining("itself");
    }
    try (Worker other = builder().database(copy.toString()).open()) {
      other.enqueue(NewJob.of("work"));
      assertThatThrownBy(() -> worker().backup(copy, true)).hasMessageContaining("open");
    }
    assertThatThrownBy(() -> worker().backup(vault, true))
        .hasMessageContaining("not a regular file");
    assertThatThrownBy(() -> worker().backup(vault.resolve("no/copy.db"), true))
        .hasMessageContaining("no folder");
  }

  @Test
  void aCopyThatFailsLeavesTheOldBackupAndNoDraft() throws Exception {
    define("work", traced("a"));
    enqueue("work");
    long page =
        Long.parseLong(column("select rootpage from sqlite_schema where name = 'jobs'").get(0));
    sql("pragma wal_checkpoint(truncate)");
    try (RandomAccessFile file =
        new RandomAccessFile(home.resolve("state/worker.db").toFile(), "rw")) {
      file.seek((page - 1) * 4096);
      file.write(new byte[4096]);
    }
    Path copy = Files.writeString(vault.resolve("copy.db"), "old");
    assertThatThrownBy(() -> worker().backup(copy, true))
        .hasMessageContaining("cannot write the backup");
    assertThat(copy).hasContent("old");
    assertThat(vault.toFile().list()).hasSize(1);
  }
}
