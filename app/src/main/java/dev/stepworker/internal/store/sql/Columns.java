package dev.stepworker.internal.store.sql;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Locale;
import org.jdbi.v3.core.mapper.ColumnMapper;
import org.jspecify.annotations.Nullable;

/** Reads columns, for row mappers and for queries that have only one. */
public final class Columns {
  /** For a query of one column. Null is read as 0. */
  public static final ColumnMapper<Long> NUMBER = (row, column, context) -> row.getLong(column);

  /** For a query of one column. */
  public static final ColumnMapper<String> TEXT = (row, column, context) -> row.getString(column);

  private Columns() {}

  public static @Nullable Long longOrNull(ResultSet row, String column) throws SQLException {
    long value = row.getLong(column);
    return row.wasNull() ? null : value;
  }

  public static boolean flag(ResultSet row, String column) throws SQLException {
    return row.getLong(column) != 0;
  }

  public static Instant instant(ResultSet row, String column) throws SQLException {
    return Instant.ofEpochMilli(row.getLong(column));
  }

  public static @Nullable Instant instantOrNull(ResultSet row, String column) throws SQLException {
    Long millis = longOrNull(row, column);
    return millis == null ? null : Instant.ofEpochMilli(millis);
  }

  /** The constant whose name the column holds in lower case. */
  public static <E extends Enum<E>> E constant(ResultSet row, String column, Class<E> type)
      throws SQLException {
    return Enum.valueOf(type, row.getString(column).toUpperCase(Locale.ROOT));
  }
}
