package dev.stepworker.internal.store.sqlite;

import dev.stepworker.internal.store.sql.ChangeSignal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;

/** SQLite tells nobody of a commit, but asking whether there was one takes only microseconds. */
final class DataVersion implements ChangeSignal {
  private static final long POLL_NANOS = 20_000_000;

  private final PreparedStatement query;
  private long seen;

  DataVersion(Connection connection) throws SQLException {
    query = connection.prepareStatement("pragma data_version");
    seen = read();
  }

  @Override
  public boolean await() throws SQLException {
    LockSupport.parkNanos(POLL_NANOS);
    long before = seen;
    seen = read();
    return seen != before;
  }

  private long read() throws SQLException {
    try (ResultSet row = query.executeQuery()) {
      row.next();
      return row.getLong(1);
    }
  }
}
