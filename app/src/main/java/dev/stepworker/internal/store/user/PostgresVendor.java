package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** A user's PostgreSQL database. */
record PostgresVendor(PostgresUrl url) implements Vendor {
  /**
   * Text that is bound takes the type of its place, as a literal does. Values come as the server's
   * own text, which it reads back exactly. No statement stays prepared, which suits poolers.
   */
  private static final Map<String, String> PROPERTIES =
      Map.of("stringtype", "unspecified", "binaryTransfer", "false", "prepareThreshold", "0");

  @Override
  public Connection connect() throws SQLException {
    return url.connect(PROPERTIES);
  }

  @Override
  public List<String> confidential() {
    return url.passwords();
  }

  @Override
  public SqlSyntax syntax() {
    return SqlSyntax.POSTGRES;
  }

  /** A statement's own cancel does nothing while further rows are fetched. */
  @Override
  public void cancel(Connection connection, Statement statement) throws SQLException {
    connection.unwrap(PGConnection.class).cancelQuery();
  }

  @Override
  public @Nullable Object value(ResultSet row, int column) throws SQLException {
    String type = row.getMetaData().getColumnTypeName(column);
    String text = row.getString(column);
    return switch (type) {
      case "json", "jsonb" -> json(text);
      case "money", "bit", "timetz" -> text;
      case "bool" -> row.getBoolean(column);
      case "numeric", "float4", "float8" ->
          Character.isDigit(text.charAt(text.length() - 1))
              ? ResultValues.plain(new BigDecimal(text))
              : text;
      default ->
          text.endsWith("infinity") && !text.startsWith("{")
              ? text
              : ResultValues.read(this, row, column);
    };
  }

  private static @Nullable Object json(String text) {
    try {
      return Json.parse(text);
    } catch (BadInputException e) {
      // PostgreSQL allows what a job's data does not, such as a name twice.
      return text;
    }
  }

  @Override
  public KeyValue key(ResultSet row, int column) throws SQLException {
    String text = row.getString(column);
    // In UTC, so that machines in different zones give a row the same position.
    boolean instant =
        row.getMetaData().getColumnTypeName(column).equals("timestamptz")
            && text.matches("[1-8]\\d{3}-.*\\d");
    return new KeyValue(KeyValue.Kind.UNTYPED, instant ? String.valueOf(value(row, column)) : text);
  }
}
