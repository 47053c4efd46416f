package dev.stepworker.internal.store.sql;

import static java.util.Objects.requireNonNullElse;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One connection, through plain JDBC, since a library on top took a fifth of an idle tick to start.
 * Values are always bound: text, whole numbers, booleans, instants and enums.
 */
public final class Sql implements AutoCloseable {
  /** Reads the current row. */
  @FunctionalInterface
  public interface Mapper<T> {
    T map(ResultSet row) throws SQLException;
  }

  /** Takes the current row. */
  @FunctionalInterface
  public interface Receiver {
    void accept(ResultSet row) throws SQLException;
  }

  private static final int ROLLBACK_MILLIS = 1000;

  private final Connection connection;
  private final Dialect dialect;
  private boolean writing;
  private final List<String> ahead = new ArrayList<>();
  private final List<@Nullable Object> aheadValues = new ArrayList<>();
  private final StatementCache statements;

  public Sql(Connection connection, Dialect dialect) {
    this.dialect = dialect;
    this.connection = connection;
    statements = new StatementCache(connection);
  }

  public int update(String sql, @Nullable Object... values) {
    try {
      return ahead.isEmpty()
          ? bound(sql, values).executeUpdate()
          : afterThoseAhead(sql, values).getUpdateCount();
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  public <T> List<T> list(String sql, Mapper<T> mapper, @Nullable Object... values) {
    try (ResultSet rows =
        ahead.isEmpty()
            ? bound(sql, values).executeQuery()
            : afterThoseAhead(sql, values).getResultSet()) {
      List<T> list = new ArrayList<>();
      while (rows.next()) {
        list.add(mapper.map(rows));
      }
      return list;
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  /** Hands over the rows as they come, in flat memory. */
  public void each(String sql, Receiver receiver, @Nullable Object... values) {
    try (PreparedStatement query = bind(connection().prepareStatement(sql), values)) {
      query.setFetchSize(100);
      ResultSet rows = query.executeQuery();
      while (rows.next()) {
        receiver.accept(rows);
      }
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  public <T> Optional<T> first(String sql, Mapper<T> mapper, @Nullable Object... values) {
    List<T> rows = list(sql, mapper, values);
    return rows.isEmpty() ? Optional.empty() : Optional.of(rows.get(0));
  }

  /** The first column of the first row; 0 if that is null or there is no row. */
  public long number(String sql, @Nullable Object... values) {
    return first(sql, row -> row.getLong(1), values).orElse(0L);
  }

  public List<Long> numbers(String sql, @Nullable Object... values) {
    return list(sql, row -> row.getLong(1), values);
  }

  /**
   * A column's values, by one seek for each along its index. The arguments are never users' text.
   */
  public List<String> distinct(String table, String column, String condition) {
    String next =
        "select min("
            + column
            + ") from "
            + table
            + " where "
            + condition
            + " and "
            + column
            + " > ?";
    List<String> values = new ArrayList<>();
    for (String value = ""; ; values.add(value)) {
      value = first(next, row -> requireNonNullElse(row.getString(1), ""), value).orElseThrow();
      if (value.isEmpty()) {
        return values;
      }
    }
  }

  /** Runs a statement that has no values and no result, such as one that begins a transaction. */
  public void command(String sql) throws SQLException {
    flush();
    statements.prepare(sql).execute();
  }

  public void begin(boolean toWrite) throws SQLException {
    writing = toWrite;
    dialect.begin(this, toWrite);
  }

  /** In a transaction that writes, waits for a lock of this name, and holds it to the end. */
  public void lock(String name) {
    if (writing) {
      dialect.lock(this, name);
    }
  }

  /** As {@link #lock}, but taken just before the next statement. */
  public void lockAhead(String name) {
    if (writing && isPostgres()) {
      sendAhead(PostgresSql.LOCK, name + " ");
    }
  }

  /**
   * On PostgreSQL, has a statement without a useful result travel with the next one, which saves a
   * round trip.
   */
  public void sendAhead(String sql, Object... values) {
    ahead.add(sql);
    Collections.addAll(aheadValues, values);
  }

  private PreparedStatement afterThoseAhead(String sql, @Nullable Object[] values)
      throws SQLException {
    int count = ahead.size();
    Collections.addAll(aheadValues, values);
    PreparedStatement all = bound(String.join("; ", ahead) + "; " + sql, aheadValues.toArray());
    ahead.clear();
    aheadValues.clear();
    all.execute();
    for (int i = 0; i < count; i++) {
      all.getMoreResults();
    }
    return all;
  }

  private void flush() {
    if (!ahead.isEmpty()) {
      number("select 1");
    }
  }

  /** Ends a query whose rows, in a transaction that writes, must stay as they were read. */
  public String forUpdate() {
    return writing ? dialect.forUpdate() : "";
  }

  /** As {@link #forUpdate}, passing over the rows that others have locked. */
  public String skipLocked() {
    return forUpdate().isEmpty() ? "" : forUpdate() + " skip locked";
  }

  /** Whether this is the database's trouble, and no fault of the statement that met it. */
  public boolean isPassing(Throwable error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException sqlError) {
        return dialect.isShared()
            && (dialect.isWorthRetrying(sqlError) || "55P03".equals(sqlError.getSQLState()));
      }
    }
    return false;
  }

  public boolean isPostgres() {
    return dialect.id().equals("postgres");
  }

  public String spell(String statement) {
    return dialect.spell(statement);
  }

  public boolean hasTable(String name) {
    return dialect.hasTable(this, name);
  }

  /**
   * The condition that a column holds the text of a {@link #pattern}, with A to Z in either case.
   */
  public String contains(String column) {
    return column + (isPostgres() ? " ilike" : " like") + " ? escape '!'";
  }

  public static String pattern(String part) {
    return "%" + part.replaceAll("[!%_]", "!$0") + "%";
  }

  public void forgetStatements() throws SQLException {
    statements.clear();
  }

  public Connection connection() {
    flush();
    return connection;
  }

  @Override
  public void close() throws SQLException {
    try (connection) {
      // A pooler throws away the session of a client that leaves in the middle of a transaction.
      if (isPostgres() && !connection.isClosed()) {
        connection.setNetworkTimeout(Runnable::run, ROLLBACK_MILLIS);
        connection.rollback();
      }
    } catch (SQLException e) {
      // If the connection is broken, the server rolls back by itself.
      if (!connection.isClosed()) {
        throw e;
      }
    }
  }

  /** A table's or a column's name, in quotes. */
  public static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Such as {@code (?, ?, ?)}. */
  public static String marks(int count) {
    return "(" + "?, ".repeat(count - 1) + "?)";
  }

  public static @Nullable Long longOrNull(ResultSet row, int column) throws SQLException {
    long value = row.getLong(column);
    return row.wasNull() ? null : value;
  }

  public static @Nullable Instant instantOrNull(ResultSet row, int column) throws SQLException {
    Long millis = longOrNull(row, column);
    return millis == null ? null : Instant.ofEpochMilli(millis);
  }

  private PreparedStatement bound(String sql, @Nullable Object[] values) throws SQLException {
    return bind(statements.prepare(sql), values);
  }

  private static PreparedStatement bind(PreparedStatement statement, @Nullable Object[] values)
      throws SQLException {
    for (int at = 1; at <= values.length; at++) {
      Object value = values[at - 1];
      if (value == null) {
        statement.setNull(at, Types.NULL);
      } else if (value instanceof Number number) {
        statement.setLong(at, number.longValue());
      } else if (value instanceof Instant time) {
        statement.setLong(at, time.toEpochMilli());
      } else if (value instanceof Boolean flag) {
        statement.setLong(at, flag ? 1 : 0);
      } else {
        statement.setString(at, value.toString());
      }
    }
    return statement;
  }
}
