package dev.stepworker.internal.store.sql;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.statement.DefaultStatementBuilder;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one connection's prepared statements for reuse. Jdbi would prepare each one anew, and
 * preparing a checkpoint costs more than running it.
 */
final class StatementCache extends DefaultStatementBuilder {
  static final int MOST = 256;

  private final Map<String, PreparedStatement> idle = new HashMap<>();

  /** Kept apart, so that a query may run again while its earlier rows are still being read. */
  private final IdentityHashMap<PreparedStatement, String> inUse = new IdentityHashMap<>();

  @Override
  public PreparedStatement create(Connection connection, String sql, StatementContext context)
      throws SQLException {
    return take(connection, sql);
  }

  @Override
  public void close(Connection connection, String sql, @Nullable Statement statement)
      throws SQLException {
    if (statement instanceof PreparedStatement prepared) {
      giveBack(prepared);
    }
  }

  PreparedStatement take(Connection connection, String sql) throws SQLException {
    PreparedStatement statement = idle.remove(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
    }
    inUse.put(statement, sql);
    return statement;
  }

  void giveBack(PreparedStatement statement) throws SQLException {
    String sql = inUse.remove(statement);
    if (idle.size() >= MOST) {
      clear();
    }
    // The next user of a streaming query's statement would inherit its fetch size.
    if (sql == null
        || statement.isClosed()
        || statement.getFetchSize() != 0
        || idle.putIfAbsent(sql, statement) != null) {
      statement.close();
    }
  }

  /** Also needed after an error, which makes SQLite's driver discard the statement. */
  void clear() throws SQLException {
    List<PreparedStatement> all = List.copyOf(idle.values());
    idle.clear();
    for (PreparedStatement statement : all) {
      statement.close();
    }
  }
}
