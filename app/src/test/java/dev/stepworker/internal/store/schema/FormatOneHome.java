package dev.stepworker.internal.store.schema;

import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.Stream;

/**
 * A home as the first release left it, in the middle of its work. The fixtures must never be made
 * anew.
 */
public final class FormatOneHome {
  private static final Path FIXTURE = Path.of("app/src/test/resources/format-1");
  private static final Path DUMP = Path.of("app/src/test/resources/format-1-postgres/worker.sql");

  private FormatOneHome() {}

  /** Copies the definitions and the SQLite database. */
  public static void copyTo(Path home) throws IOException {
    try (Stream<Path> files = Files.walk(FIXTURE)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy =
            home.resolve(
                FIXTURE.relativize(file).toString().replace("worker.db", "state/worker.db"));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
  }

  /** Fills an empty PostgreSQL database. */
  static void restoreInto(String url) throws IOException, SQLException {
    try (Connection connection = TestPostgres.connect(url);
        Statement sql = connection.createStatement()) {
      // A dump changes its session's settings, which a pooler would hand to the worker.
      sql.execute(Files.readString(DUMP) + "\n; reset all");
    }
  }
}
