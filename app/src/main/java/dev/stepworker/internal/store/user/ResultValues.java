package dev.stepworker.internal.store.user;

import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns what drivers give into plain values. */
final class ResultValues {
  private ResultValues() {}

  /** The current row by the columns' names, which are those of its first columns. */
  static Map<String, @Nullable Object> row(Vendor vendor, ResultSet row, List<String> names)
      throws SQLException {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      values.put(names.get(i), isNull(vendor, row, i + 1) ? null : vendor.value(row, i + 1));
    }
    return Collections.unmodifiableMap(values);
  }

  static boolean isNull(Vendor vendor, ResultSet row, int column) throws SQLException {
    // PostgreSQL's driver cannot make an object of every value, such as an amount of money.
    return (vendor.syntax() == SqlSyntax.POSTGRES ? row.getString(column) : row.getObject(column))
        == null;
  }

  /** A column that is not null, by its JDBC type. */
  static @Nullable Object read(Vendor vendor, ResultSet row, int column) throws SQLException {
    if (row.getMetaData().getColumnType(column) != Types.ARRAY) {
      return plain(exact(row, column));
    }
    List<@Nullable Object> list = new ArrayList<>();
    Array array = row.getArray(column);
    try (ResultSet elements = array.getResultSet()) {
      while (elements.next()) {
        list.add(isNull(vendor, elements, 2) ? null : vendor.value(elements, 2));
      }
    }
    return Collections.unmodifiableList(list);
  }

  /** A column that is not null, as a Java value that loses nothing and needs no time zone. */
  static Object exact(ResultSet row, int column) throws SQLException {
    ResultSetMetaData columns = row.getMetaData();
    String type = columns.getColumnTypeName(column);
    if (type.equalsIgnoreCase("uuid")) {
      return UUID.fromString(row.getString(column));
    }
    return switch (type.equals("timestamptz")
        ? Types.TIMESTAMP_WITH_TIMEZONE
        : columns.getColumnType(column)) {
      case Types.TIMESTAMP_WITH_TIMEZONE -> row.getObject(column, OffsetDateTime.class);
      case Types.TIMESTAMP -> row.getObject(column, LocalDateTime.class);
      case Types.DATE -> row.getObject(column, LocalDate.class);
      case Types.TIME -> row.getObject(column, LocalTime.class);
      case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> row.getBytes(column);
      case Types.BOOLEAN,
          Types.BIT,
          Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.NUMERIC,
          Types.DECIMAL,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE ->
          row.getObject(column);
      default -> row.getString(column);
    };
  }

  static @Nullable Object plain(Object value) {
    if (value instanceof byte[] bytes) {
      return Base64.getEncoder().encodeToString(bytes);
    } else if (value instanceof OffsetDateTime time) {
      return time.toInstant().toString();
    } else if (value instanceof LocalDateTime time) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    } else if (value instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (value instanceof BigDecimal number) {
      return Json.plain(number.scale() == 0 ? number.toBigInteger() : number);
    } else if (value instanceof Double || value instanceof Float) {
      return Double.isFinite(((Number) value).doubleValue()) ? Json.plain(value) : value.toString();
    }
    return value instanceof Number || value instanceof Boolean
        ? Json.plain(value)
        : value.toString();
  }
}
