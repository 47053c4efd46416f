package dev.stepworker.internal.store.user;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What differs between kinds of database. The defaults are plain JDBC. */
interface Vendor {
  Connection connect() throws SQLException;

  /** What must not show in an error, longest first. */
  List<String> confidential();

  SqlSyntax syntax();

  default void begin(Connection connection, boolean writing) throws SQLException {
    connection.setAutoCommit(false);
  }

  default void commit(Connection connection) throws SQLException {
    connection.commit();
    connection.setAutoCommit(true);
  }

  /** Called from another thread. */
  default void cancel(Connection connection, Statement statement) throws SQLException {
    statement.cancel();
  }

  /** Whether the statement itself is wrong, so that no retry would help. */
  default boolean isMistake(SQLException error) {
    return String.valueOf(error.getSQLState()).startsWith("42");
  }

  /** What follows {@code order by} to ask for no more than that many rows. */
  default String limit(int rows) {
    return " limit " + rows;
  }

  /** A column of the current row, which is not null, as a plain value. */
  @Nullable Object value(ResultSet row, int column) throws SQLException;

  /** A column of the current row, in a form that the database takes back as the very same value. */
  KeyValue key(ResultSet row, int column) throws SQLException;

  default void bindNumber(PreparedStatement statement, int at, BigDecimal number)
      throws SQLException {
    statement.setBigDecimal(at, number);
  }
}
