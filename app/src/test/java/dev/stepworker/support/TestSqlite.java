package dev.stepworker.support;

import dev.stepworker.Worker;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.model.JobFilter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/** SQLite files with the worker's tables. Copying is quicker than migrating. */
final class TestSqlite {
  private static byte[] template;

  private TestSqlite() {}

  /** Makes the database of a home that has none, with an identity of its own. */
  static void createMigrated(Path home) {
    try {
      Path file = Files.write(PrivateFiles.file(fileOf(home)), template());
      try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file.toUri());
          Statement sql = connection.createStatement()) {
        sql.execute("pragma synchronous = off");
        sql.execute("update stepworker set identity = lower(hex(randomblob(6)))");
      }
    } catch (IOException | SQLException e) {
      throw new AssertionError(e);
    }
  }

  static Path fileOf(Path home) {
    return home.resolve("state/worker.db");
  }

  private static synchronized byte[] template() throws IOException {
    if (template == null) {
      Path home = Files.createTempDirectory("template");
      try (Worker worker = Worker.builder(home).open()) {
        worker.status(JobFilter.all(), 0);
      }
      template = Files.readAllBytes(fileOf(home));
      PrivateFiles.delete(home);
    }
    return template;
  }
}
