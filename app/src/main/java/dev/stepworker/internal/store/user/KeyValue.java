package dev.stepworker.internal.store.user;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.Base64;
import java.util.Locale;
import java.util.UUID;

/** One column of a key, as text that keeps its type and all its precision. */
record KeyValue(Kind kind, String text) {
  /** Stored in positions by name. */
  enum Kind {
    INTEGER,
    REAL,
    FLOAT,
    DECIMAL,
    TEXT,
    BLOB,
    BOOL,
    UUID,
    DATE,
    TIME,
    TIMESTAMP,
    INSTANT,
    /** Text that PostgreSQL reads as the type of the column. */
    UNTYPED
  }

  static KeyValue of(Object value) {
    if (value instanceof byte[] bytes) {
      return new KeyValue(Kind.BLOB, Base64.getEncoder().encodeToString(bytes));
    }
    Kind kind =
        switch (value.getClass().getSimpleName()) {
          case "Long", "Integer", "Short", "Byte" -> Kind.INTEGER;
          case "Double" -> Kind.REAL;
          case "Float" -> Kind.FLOAT;
          case "BigDecimal", "BigInteger" -> Kind.DECIMAL;
          case "Boolean" -> Kind.BOOL;
          case "UUID" -> Kind.UUID;
          case "LocalDate" -> Kind.DATE;
          case "LocalTime" -> Kind.TIME;
          case "LocalDateTime" -> Kind.TIMESTAMP;
          case "OffsetDateTime" -> Kind.INSTANT;
          default -> Kind.TEXT;
        };
    return new KeyValue(kind, value.toString());
  }

  static KeyValue parse(String stored) {
    int colon = stored.indexOf(':');
    return new KeyValue(
        Kind.valueOf(stored.substring(0, colon).toUpperCase(Locale.ROOT)),
        stored.substring(colon + 1));
  }

  String stored() {
    return kind.name().toLowerCase(Locale.ROOT) + ":" + text;
  }

  void bind(PreparedStatement statement, int at) throws SQLException {
    switch (kind) {
      case INTEGER -> statement.setLong(at, Long.parseLong(text));
      case REAL -> statement.setDouble(at, Double.parseDouble(text));
      case FLOAT -> statement.setFloat(at, Float.parseFloat(text));
      case DECIMAL -> statement.setBigDecimal(at, new BigDecimal(text));
      case TEXT -> statement.setString(at, text);
      case BLOB -> statement.setBytes(at, Base64.getDecoder().decode(text));
      case BOOL -> statement.setBoolean(at, Boolean.parseBoolean(text));
      case UUID -> statement.setObject(at, UUID.fromString(text));
      case DATE -> statement.setObject(at, LocalDate.parse(text));
      case TIME -> statement.setObject(at, LocalTime.parse(text));
      case TIMESTAMP -> statement.setObject(at, LocalDateTime.parse(text));
      case INSTANT -> statement.setObject(at, OffsetDateTime.parse(text));
      case UNTYPED -> statement.setObject(at, text, Types.OTHER);
    }
  }
}
