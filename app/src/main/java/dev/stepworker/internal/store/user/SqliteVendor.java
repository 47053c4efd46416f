package dev.stepworker.internal.store.user;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sqlite.SqliteLibrary;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.sqlite.BusyHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/** A user's SQLite file, which is never created, and whose journal mode is left as it is. */
record SqliteVendor(Path file, Path cache) implements Vendor {
  private static final Duration BUSY_WAIT = Duration.ofSeconds(30);

  @Override
  public Connection connect() throws SQLException {
    if (!Files.isRegularFile(file)) {
      throw new BadInputException(
          "there is no database file "
              + file
              + ": create it, or correct 'databases' in worker.yaml");
    }
    try {
      SqliteLibrary.unpack(cache);
    } catch (IOException e) {
      throw new WorkerException("cannot set up SQLite: " + Texts.cause(e), e);
    }
    SQLiteConfig config = new SQLiteConfig();
    config.resetOpenMode(SQLiteOpenMode.CREATE);
    config.setGetGeneratedKeys(false);
    Connection connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    BusyHandler.setHandler(connection, new InterruptibleBusyHandler());
    return connection;
  }

  @Override
  public List<String> confidential() {
    return List.of();
  }

  @Override
  public SqlSyntax syntax() {
    return SqlSyntax.SQLITE;
  }

  @Override
  public void begin(Connection connection, boolean writing) throws SQLException {
    // A reader that turns into a writer is refused at once if the file is busy.
    command(connection, writing ? "begin immediate" : "begin");
  }

  @Override
  public void commit(Connection connection) throws SQLException {
    command(connection, "commit");
  }

  private static void command(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public boolean isMistake(SQLException error) {
    int code = error.getErrorCode() & 0xff;
    return code == SQLiteErrorCode.SQLITE_ERROR.code || code == SQLiteErrorCode.SQLITE_NOTADB.code;
  }

  @Override
  public @Nullable Object value(ResultSet row, int column) throws SQLException {
    return ResultValues.plain(row.getObject(column));
  }

  @Override
  public KeyValue key(ResultSet row, int column) throws SQLException {
    Object value = row.getObject(column);
    if (value instanceof String text
        && text.indexOf(0xFFFD) >= 0
        && !Arrays.equals(text.getBytes(UTF_8), row.getBytes(column))) {
      throw new BadInputException(
          "the key "
              + Texts.quote(text)
              + " is not valid UTF-8: mend the row, or select the key as cast(... as blob)");
    }
    return KeyValue.of(value);
  }

  /** As a REAL, since text never equals a number here; as text where a REAL would lose digits. */
  @Override
  public void bindNumber(PreparedStatement statement, int at, BigDecimal number)
      throws SQLException {
    double real = number.doubleValue();
    if (Double.isFinite(real) && BigDecimal.valueOf(real).compareTo(number) == 0) {
      statement.setDouble(at, real);
    } else {
      statement.setString(at, Json.write(number));
    }
  }

  /** Unlike SQLite's own wait for a lock, this one ends at an interrupt. */
  private static final class InterruptibleBusyHandler extends BusyHandler {
    private long since;

    @Override
    protected int callback(int tries) {
      if (tries == 0) {
        since = System.nanoTime();
      }
      LockSupport.parkNanos(2_000_000);
      return !Thread.currentThread().isInterrupted()
              && System.nanoTime() - since < BUSY_WAIT.toNanos()
          ? 1
          : 0;
    }
  }
}
