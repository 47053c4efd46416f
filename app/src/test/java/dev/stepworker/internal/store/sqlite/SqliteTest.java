package dev.stepworker.internal.store.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

@Tag("one-database")
class SqliteTest extends EngineTestBase {
  /** The usual temporary folder may be in memory, where a sync does nothing. */
  static final class OnDisk implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext context)
        throws IOException {
      return Files.createTempDirectory(Path.of("app/target").toAbsolutePath(), "home");
    }
  }

  @BeforeEach
  void useADisk(@TempDir(factory = OnDisk.class) Path folder) {
    home = folder;
  }

  @Test
  void firstUseLeavesTheDatabaseInWalMode() throws SQLException {
    assertThat(column("pragma journal_mode")).containsExactly("wal");
  }

  @Test
  void everyCommitIsSynced() throws SQLException {
    try (Connection connection = new Sqlite(home.resolve("a.db"), home, false).connect();
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("pragma synchronous")) {
      assertThat(row.getInt(1)).as("FULL").isEqualTo(2);
    }
  }

  @Test
  void newerFormatIsRefused() throws SQLException {
    sql("update stepworker set format_version = 999");
    assertThatThrownBy(() -> open().tick())
        .isInstanceOf(WorkerException.class)
        .hasMessageContainingAll("format version 999", "upgrade");
    assertThat(column("select count(*) from machines")).containsExactly("0");
  }

  @Test
  void anotherProgramsDatabaseIsRefusedAndLeftAsItWas() throws Exception {
    Path file = home.resolve("shop.db");
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
        Statement statement = connection.createStatement()) {
      statement.execute("create table jobs (salary integer)");
    }
    assertRefused(file, "another program's table 'jobs'");
  }

  @Test
  void fileThatIsNoDatabaseIsRefusedAndLeftAsItWas() throws IOException {
    assertRefused(write("notes.txt", "Dear diary\n".repeat(100)), "not a SQLite database");
  }

  @Test
  void networkFileSystemIsRefusedBeforeAnyWriteUnlessAllowed() throws SQLException {
    Path file = home.resolve("state/worker.db");
    assertThat(Sqlite.fileSystemType(Path.of("/proc/not/made/yet.db"))).isEqualTo("proc");
    assertThatThrownBy(() -> new Sqlite(file, home, false, path -> "nfs4").connect())
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("nfs4", "local home", "PostgreSQL", "network-disk: true");
    assertThat(home).isEmptyDirectory();

    new Sqlite(file, home, true, path -> "nfs4").connect().close();
    assertThat(file).exists();
  }

  private void assertRefused(Path file, String words) throws IOException {
    byte[] before = Files.readAllBytes(file);
    write("worker.yaml", "database: " + file.getFileName());
    assertThatThrownBy(this::tick).isInstanceOf(WorkerException.class).hasMessageContaining(words);
    assertThat(file).hasBinaryContent(before);
    assertThat(Path.of(file + "-run")).doesNotExist();
  }
}
