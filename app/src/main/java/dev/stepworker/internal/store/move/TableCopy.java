package dev.stepworker.internal.store.move;

import static dev.stepworker.internal.store.sql.Sql.quote;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Texts;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Copies one SQLite table into PostgreSQL's of the same name, a bounded batch at a time. */
final class TableCopy {
  private static final int BATCH_ROWS = 1000;
  private static final int BATCH_BYTES = 1 << 20;

  private final Sql from;
  private final Sql to;
  private final String table;
  private final List<String> columns;

  TableCopy(Sql from, Sql to, String table) {
    this.from = from;
    this.to = to;
    this.table = table;
    // This pragma leaves out generated columns.
    columns = from.list("select name from pragma_table_info(?)", row -> row.getString(1), table);
  }

  /** Gives the number of rows. */
  long run() throws SQLException {
    copyRows();
    String count = "select count(*) from " + quote(table);
    long sent = from.number(count);
    long arrived = to.number(count);
    if (sent != arrived) {
      throw new WorkerException(
          "the table "
              + Texts.quote(table)
              + " has "
              + Texts.count(sent, "row")
              + ", but "
              + arrived
              + " arrived; nothing was moved");
    }
    columns.forEach(this::continueSequence);
    return sent;
  }

  private void copyRows() throws SQLException {
    String names = columns.stream().map(Sql::quote).collect(Collectors.joining(", "));
    try (Statement query = from.connection().createStatement();
        ResultSet rows = query.executeQuery("select " + names + " from " + quote(table));
        PreparedStatement insert =
            to.connection()
                .prepareStatement(
                    "insert into "
                        + quote(table)
                        + " ("
                        + names
                        + ") overriding system value values "
                        + Sql.marks(columns.size()))) {
      long bytes = 0;
      for (long number = 1; rows.next(); number++) {
        for (int column = 1; column <= columns.size(); column++) {
          bytes += bind(insert, column, rows.getObject(column));
        }
        insert.addBatch();
        if (number % BATCH_ROWS == 0 || bytes > BATCH_BYTES) {
          insert.executeBatch();
          bytes = 0;
        }
      }
      insert.executeBatch();
    }
  }

  /** Gives the value's rough size. Text without a type takes that of its column. */
  private static int bind(PreparedStatement insert, int column, @Nullable Object value)
      throws SQLException {
    if (value instanceof byte[] bytes) {
      insert.setBytes(column, bytes);
      return bytes.length;
    }
    String text = value == null ? null : value.toString();
    insert.setObject(column, text, Types.OTHER);
    return text == null ? 0 : text.length();
  }

  /** SQLite's counter also knows the ids of deleted rows, which must not come back. */
  private void continueSequence(String column) {
    String sequence = "pg_get_serial_sequence(?, ?)";
    if (to.number("select count(" + sequence + ")", quote(table), column) > 0) {
      long last =
          Math.max(
              from.number("select seq from sqlite_sequence where name = ?", table),
              from.number("select max(" + quote(column) + ") from " + quote(table)));
      to.number("select setval(" + sequence + ", ?, false)", quote(table), column, last + 1);
    }
  }
}
