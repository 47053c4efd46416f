package dev.stepworker.internal.store.move;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static dev.stepworker.internal.store.sql.Sql.quote;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Texts;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jdbi.v3.core.result.ResultIterator;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jdbi.v3.core.statement.StatementContext;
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
    columns =
        from.createQuery("select name from pragma_table_info(:table)")
            .bind("table", table)
            .map(TEXT)
            .list();
  }

  /** Gives the number of rows. */
  long run() {
    copyRows();
    String count = "select count(*) from " + quote(table);
    long sent = from.createQuery(count).map(NUMBER).one();
    long arrived = to.createQuery(count).map(NUMBER).one();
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

  private void copyRows() {
    String names = columns.stream().map(Sql::quote).collect(Collectors.joining(", "));
    List<String> parameters = IntStream.range(0, columns.size()).mapToObj(i -> "c" + i).toList();
    String insert =
        "insert into "
            + quote(table)
            + " ("
            + names
            + ") overriding system value values (:"
            + String.join(", :", parameters)
            + ")";
    try (ResultIterator<List<@Nullable Object>> rows =
        from.createStreamingQuery("select " + names + " from " + quote(table))
            .map(this::read)
            .iterator()) {
      while (rows.hasNext()) {
        PreparedBatch batch = to.prepareBatch(insert);
        for (long bytes = 0;
            rows.hasNext() && batch.size() < BATCH_ROWS && bytes <= BATCH_BYTES;
            batch.add()) {
          List<@Nullable Object> row = rows.next();
          for (int column = 0; column < row.size(); column++) {
            bytes += bind(batch, parameters.get(column), row.get(column));
          }
        }
        batch.execute();
      }
    }
  }

  /** Reads by position, since the query is built from the same list of columns. */
  private List<@Nullable Object> read(ResultSet row, StatementContext context) throws SQLException {
    List<@Nullable Object> cells = new ArrayList<>(columns.size());
    for (int column = 1; column <= columns.size(); column++) {
      cells.add(row.getObject(column));
    }
    return cells;
  }

  /** Gives the value's rough size. Text is sent without a type, so that it takes its column's. */
  private static int bind(PreparedBatch batch, String name, @Nullable Object value) {
    if (value instanceof byte[] bytes) {
      batch.bind(name, (position, insert, context) -> insert.setBytes(position, bytes));
      return bytes.length;
    }
    String text = value == null ? null : value.toString();
    batch.bind(name, (position, insert, context) -> insert.setObject(position, text, Types.OTHER));
    return text == null ? 0 : text.length();
  }

  /** SQLite's counter also knows the ids of deleted rows, which must not come back. */
  private void continueSequence(String column) {
    String sequence = "pg_get_serial_sequence(:table, :column)";
    if (to.createQuery("select count(" + sequence + ")")
            .bind("table", quote(table))
            .bind("column", column)
            .map(NUMBER)
            .one()
        > 0) {
      long last =
          Math.max(
              from.createQuery("select seq from sqlite_sequence where name = :table")
                  .bind("table", table)
                  .map(NUMBER)
                  .findFirst()
                  .orElse(0L),
              from.createQuery("select max(" + quote(column) + ") from " + quote(table))
                  .map(NUMBER)
                  .one());
      to.createUpdate("select setval(" + sequence + ", :next, false)")
          .bind("table", quote(table))
          .bind("column", column)
          .bind("next", last + 1)
          .execute();
    }
  }
}
