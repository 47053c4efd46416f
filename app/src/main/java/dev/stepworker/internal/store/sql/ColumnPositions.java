package dev.stepworker.internal.store.sql;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Remembers where each column stands in a list that never changes. The drivers would search for
 * each name again in every result, which shows in the throughput of short jobs. Thread-safe.
 */
public final class ColumnPositions {
  private final Map<String, Integer> positions = new ConcurrentHashMap<>();

  /**
   * Every result that is read through one instance must have the same columns, in the same order.
   */
  public Row of(ResultSet row) {
    return new Row(row);
  }

  /** The current row of a result. */
  public final class Row {
    private final ResultSet row;

    private Row(ResultSet row) {
      this.row = row;
    }

    public long getLong(String column) throws SQLException {
      return row.getLong(at(column));
    }

    public int getInt(String column) throws SQLException {
      return row.getInt(at(column));
    }

    public String getString(String column) throws SQLException {
      return row.getString(at(column));
    }

    public boolean flag(String column) throws SQLException {
      return getLong(column) != 0;
    }

    public @Nullable Long longOrNull(String column) throws SQLException {
      long value = getLong(column);
      return value == 0 && row.wasNull() ? null : value;
    }

    public Instant instant(String column) throws SQLException {
      return Instant.ofEpochMilli(getLong(column));
    }

    public @Nullable Instant instantOrNull(String column) throws SQLException {
      Long millis = longOrNull(column);
      return millis == null ? null : Instant.ofEpochMilli(millis);
    }

    public <E extends Enum<E>> E constant(String column, Class<E> type) throws SQLException {
      return Enum.valueOf(type, getString(column).toUpperCase(Locale.ROOT));
    }

    private int at(String column) throws SQLException {
      Integer known = positions.get(column);
      if (known == null) {
        known = row.findColumn(column);
        positions.put(column, known);
      }
      return known;
    }
  }
}
