package dev.stepworker.internal.store.record;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a record's field are kept, so that they keep their digits and sort by their
 * meaning.
 */
public enum CellKind {
  TEXT("text", "text collate \"C\"", ""),
  JSON("text", "text collate \"C\"", ""),
  WHOLE("integer", "bigint", ""),
  /** Text in SQLite, whose own numbers are binary and would lose digits. */
  NUMBER("text", "numeric", "::numeric"),
  BOOL("integer", "boolean", "::integer::boolean"),
  TIME("text", "timestamptz", "::timestamptz"),
  /** In milliseconds. */
  DURATION("integer", "bigint", "");

  /** Of one width, so that the texts sort as the times do. */
  private static final DateTimeFormatter INSTANT =
      new java.time.format.DateTimeFormatterBuilder().appendInstant(6).toFormatter(Locale.ROOT);

  private final String sqliteType;
  private final String postgresType;
  private final String postgresCast;

  CellKind(String sqliteType, String postgresType, String postgresCast) {
    this.sqliteType = sqliteType;
    this.postgresType = postgresType;
    this.postgresCast = postgresCast;
  }

  String type(Sql sql) {
    return sql.isPostgres() ? postgresType : sqliteType;
  }

  /** What must follow a parameter that holds such a value. */
  String cast(Sql sql) {
    return sql.isPostgres() ? postgresCast : "";
  }

  /**
   * As {@link #cast}, in a list of rows, where nothing else tells PostgreSQL the type of a null.
   */
  String castInRows(Sql sql) {
    return sql.isPostgres() && (this == WHOLE || this == DURATION) ? "::bigint" : cast(sql);
  }

  /** An expression that is the same for equal values, such as 1.10 and 1.1. */
  String identity(Sql sql, String column) {
    return this == NUMBER && !sql.isPostgres()
        ? "(case when instr("
            + column
            + ", '.') then rtrim(rtrim("
            + column
            + ", '0'), '.') else "
            + column
            + " end)"
        : column;
  }

  /** The value to compare {@link #identity} with. */
  Object identityOf(Object plain) {
    return this == NUMBER
        ? new BigDecimal(plain.toString()).stripTrailingZeros().toPlainString()
        : requireNonNull(bound(plain));
  }

  String sortKey(Sql sql, String column) {
    return this == NUMBER && !sql.isPostgres() ? "cast(" + column + " as real)" : column;
  }

  @Nullable Object bound(@Nullable Object plain) {
    return plain == null
        ? null
        : switch (this) {
          case TEXT -> plain.toString();
          case JSON -> Json.write(plain);
          case WHOLE, BOOL -> plain;
          case NUMBER -> new BigDecimal(plain.toString()).toPlainString();
          case TIME -> INSTANT.format(Instant.parse(plain.toString()));
          case DURATION -> Durations.parse(plain.toString()).toMillis();
        };
  }

  /**
   * A cell that someone's own SQL has spoilt comes as its text, so that it can be seen and mended.
   */
  @Nullable Object read(Sql sql, ResultSet row, int column) throws SQLException {
    if (row.getObject(column) == null) {
      return null;
    }
    try {
      return switch (this) {
        case TEXT -> row.getString(column);
        case JSON -> Json.parse(row.getString(column));
        case WHOLE -> row.getLong(column);
        case NUMBER -> Spellings.number(new BigDecimal(row.getString(column)).toPlainString());
        case BOOL -> row.getBoolean(column);
        case TIME ->
            (sql.isPostgres()
                    ? row.getObject(column, OffsetDateTime.class).toInstant()
                    : Instant.parse(row.getString(column)))
                .toString();
        case DURATION -> Durations.format(Duration.ofMillis(row.getLong(column)));
      };
    } catch (BadInputException | DateTimeException | NumberFormatException e) {
      return row.getString(column);
    }
  }
}
