package dev.stepworker.internal.store.user;

import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One piece of work on a connection, whose statements an interrupt of the working thread cancels.
 */
final class UserSession implements AutoCloseable {
  /** Reads what a statement gave. */
  @FunctionalInterface
  interface Reader<T> {
    T read(ResultSet rows) throws SQLException;
  }

  private static final int POLL_MILLIS = 100;
  private static final int POLLS_BEFORE_ABORT = 20;
  private static final int ROWS_PER_FETCH = 64;
  private static final ScheduledThreadPoolExecutor WATCH =
      new ScheduledThreadPoolExecutor(1, UserSession::daemon);

  static {
    WATCH.setRemoveOnCancelPolicy(true);
  }

  private final Vendor vendor;
  private final Connection connection;
  private final Thread thread = Thread.currentThread();
  private final AtomicInteger cancels = new AtomicInteger();
  private final Future<?> watch;
  private volatile @Nullable Statement running;

  UserSession(Vendor vendor, Connection connection) {
    this.vendor = vendor;
    this.connection = connection;
    watch =
        WATCH.scheduleWithFixedDelay(this::poll, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
  }

  Vendor vendor() {
    return vendor;
  }

  Connection connection() {
    return connection;
  }

  /** The caller closes the statement. */
  PreparedStatement prepare(String sql, List<@Nullable Object> values) throws SQLException {
    if (thread.isInterrupted()) {
      throw new SQLException("interrupted");
    }
    PreparedStatement statement = connection.prepareStatement(sql);
    running = statement;
    statement.setFetchSize(ROWS_PER_FETCH);
    for (int i = 0; i < values.size(); i++) {
      bind(statement, i + 1, values.get(i));
    }
    return statement;
  }

  <T> T query(String sql, List<@Nullable Object> values, Reader<T> reader) throws SQLException {
    try (PreparedStatement statement = prepare(sql, values);
        ResultSet rows = statement.executeQuery()) {
      return reader.read(rows);
    }
  }

  private void bind(PreparedStatement statement, int at, @Nullable Object value)
      throws SQLException {
    if (value == null) {
      statement.setNull(at, Types.NULL);
    } else if (value instanceof KeyValue key) {
      key.bind(statement, at);
    } else if (value instanceof Long number) {
      // PostgreSQL widens an integer where it must, but finds no left(text, bigint).
      statement.setObject(
          at, number == number.intValue() ? (Object) number.intValue() : (Object) number);
    } else if (value instanceof Number number) {
      vendor.bindNumber(statement, at, new BigDecimal(number.toString()));
    } else if (value instanceof Boolean flag) {
      statement.setBoolean(at, flag);
    } else {
      statement.setString(at, Texts.wellFormed(Json.text(value)));
    }
  }

  private void poll() {
    Statement statement = running;
    if (statement != null && thread.isInterrupted()) {
      // Cancelling can block on a dead network, and other sessions share the watch.
      int count = cancels.getAndIncrement();
      daemon(() -> cancel(statement, count >= POLLS_BEFORE_ABORT)).start();
    }
  }

  private void cancel(Statement statement, boolean abort) {
    try {
      if (abort) {
        connection.abort(Runnable::run);
      }
      vendor.cancel(connection, statement);
    } catch (SQLException e) {
      // The statement has ended meanwhile, or the next poll tries again.
    }
  }

  private static Thread daemon(Runnable task) {
    Thread daemon = new Thread(task, "stepworker-sql-watch");
    daemon.setDaemon(true);
    return daemon;
  }

  /** Whether a cancel may be under way, which could hit a later statement on this connection. */
  boolean wasCancelled() {
    return cancels.get() > 0;
  }

  @Override
  public void close() {
    running = null;
    watch.cancel(false);
  }
}
