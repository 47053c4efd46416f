package dev.stepworker.internal.store.move;

import dev.stepworker.internal.store.sqlite.Sqlite;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;

/** Copies a live SQLite database from one snapshot, so that writers need not wait. */
public final class SqliteCopy {
  private SqliteCopy() {}

  /** Fills {@code target}, which must be empty. It is not synced. */
  public static void write(Path database, Path stateFolder, Path target) throws IOException {
    // The store has opened this file before, so its disk is an allowed one.
    try (Connection connection =
            new Sqlite(database, stateFolder.resolve("cache"), true).connect();
        PreparedStatement copy = connection.prepareStatement("vacuum into ?")) {
      copy.setString(1, target.toUri().toString());
      copy.execute();
    } catch (SQLException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
