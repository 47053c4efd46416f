package dev.stepworker.internal.store.sql;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.StatementException;
import org.jdbi.v3.core.statement.Update;

/**
 * One connection to the worker's database. It hands out Jdbi's statements, and knows what differs
 * between the databases. Transactions are begun and ended here and not by Jdbi, because each {@link
 * Dialect} does that in its own way.
 */
public final class Sql implements AutoCloseable {
  private static final int ROLLBACK_MILLIS = 1000;
  private static final int STREAMED_ROWS = 100;

  private final Connection connection;
  private final Dialect dialect;
  private final StatementCache statements = new StatementCache();
  private final QueuedStatements queued = new QueuedStatements();
  private final Handle handle;
  private boolean writing;

  public Sql(Connection connection, Dialect dialect) {
    this.dialect = dialect;
    this.connection = connection;
    handle = JdbiSetup.open(connection, statements, queued);
  }

  /** A statement that gives rows, which may also be a write with {@code returning}. */
  public Query createQuery(String sql) {
    return handle.createQuery(sql);
  }

  /** A query whose rows are fetched as they are read, so that they need not fit in memory. */
  public Query createStreamingQuery(String sql) {
    sendQueued();
    return handle.createQuery(sql).setFetchSize(STREAMED_ROWS);
  }

  public Update createUpdate(String sql) {
    return handle.createUpdate(sql);
  }

  public PreparedBatch prepareBatch(String sql) {
    sendQueued();
    return handle.prepareBatch(sql);
  }

  public PlainJdbc plainJdbc() {
    return new PlainJdbc(connection, statements, queued);
  }

  /** Runs a statement that has no parameters, and gives the number of rows that it changed. */
  public int execute(String sql) {
    return handle.execute(sql);
  }

  /**
   * A column's distinct values. It seeks each one in the column's index, where {@code select
   * distinct} would read every row. The arguments must never be users' text.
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
            + " > :last";
    List<String> values = new ArrayList<>();
    for (String last = ""; ; values.add(last)) {
      last = createQuery(next).bind("last", last).map(TEXT).one();
      if (last == null) {
        return values;
      }
    }
  }

  /** Runs a statement that controls the transaction, such as {@code begin} or {@code savepoint}. */
  public void command(String sql) throws SQLException {
    PreparedStatement statement = statements.take(connection(), sql);
    try {
      statement.execute();
    } finally {
      statements.giveBack(statement);
    }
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

  /** As {@link #lock}, but the lock is taken along with the next statement. */
  public void queueLock(String name) {
    if (writing && isPostgres()) {
      String parameter = "queuedLock" + queued.size();
      queue(PostgresSql.LOCK.replace(":lock", ":" + parameter), Map.of(parameter, name + " "));
    }
  }

  /**
   * Sends a statement together with the next one, and ignores its result. Only PostgreSQL allows
   * this. The two share their parameters, so begin the names of these with {@code queued}.
   */
  public void queue(String sql, Map<String, ?> values) {
    queued.add(sql, values);
  }

  public void queue(String sql) {
    queue(sql, Map.of());
  }

  private void sendQueued() {
    if (queued.size() > 0) {
      execute("select 1");
    }
  }

  /**
   * Gives a {@link SqlFailure} if the database refused one of this connection's own statements, and
   * otherwise the error as it is. A user's callback may use Jdbi too, and its errors are its own.
   */
  @SuppressWarnings("ReferenceEquality") // A callback's connection is a proxy for this one.
  public RuntimeException translate(RuntimeException error) {
    return error instanceof StatementException failed
            && failed.getCause() instanceof SQLException cause
            && failed.getStatementContext() != null
            && failed.getStatementContext().getConnection() == connection
        ? new SqlFailure(cause)
        : error;
  }

  /** The clause that locks a query's rows until the commit; empty in a transaction that reads. */
  public String forUpdate() {
    return writing ? dialect.forUpdate() : "";
  }

  /** As {@link #forUpdate}, passing over the rows that others have locked. */
  public String skipLocked() {
    return forUpdate().isEmpty() ? "" : forUpdate() + " skip locked";
  }

  /**
   * What follows a column to say that it is among the results of a subquery with a limit.
   * PostgreSQL may turn an {@code in} into a join that runs the subquery once for each row, and so
   * changes more rows than the limit. An array is computed once.
   */
  public String inOnce(String subquery) {
    return isPostgres() ? "= any (array" + subquery + ")" : "in " + subquery;
  }

  /** Whether the error is temporary, such as a deadlock, and so no fault of its statement. */
  public boolean isTemporary(Throwable error) {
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
   * The condition that a column matches a parameter made by {@link #pattern}. It ignores the case
   * of A to Z.
   */
  public String contains(String column, String parameter) {
    return column + (isPostgres() ? " ilike" : " like") + " " + parameter + " escape '!'";
  }

  public static String pattern(String part) {
    return "%" + part.replaceAll("[!%_]", "!$0") + "%";
  }

  public void forgetStatements() throws SQLException {
    statements.clear();
  }

  public Connection connection() {
    sendQueued();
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

  /** An insert of one row, whose parameters are named after the comma-separated columns. */
  public static String insert(String table, String columns) {
    return "insert into "
        + table
        + " ("
        + columns
        + ") values (:"
        + columns.replace(", ", ", :")
        + ")";
  }
}
