package dev.stepworker.internal.store.libpq;

import dev.stepworker.api.BadInputException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;

/** The kind of server that {@code target_session_attrs} asks for. */
enum ServerKind {
  ANY,
  READ_WRITE,
  READ_ONLY,
  PRIMARY,
  STANDBY;

  static final List<String> CHOICES =
      List.of("any", "read-write", "read-only", "primary", "standby", "prefer-standby");

  /** The kinds to look for, each among all the servers before the next. */
  static List<ServerKind> wanted(Map<String, String> parameters) {
    // The driver's own property, with its own words, can come from a JDBC URL.
    String choice =
        parameters.getOrDefault(
            "targetServerType", parameters.getOrDefault("target_session_attrs", "any"));
    return switch (choice) {
      case "any" -> List.of(ANY);
      case "read-write", "master" -> List.of(READ_WRITE);
      case "read-only", "secondary", "slave" -> List.of(READ_ONLY);
      case "primary" -> List.of(parameters.containsKey("targetServerType") ? READ_WRITE : PRIMARY);
      case "standby" -> List.of(STANDBY);
      case "prefer-standby" -> List.of(STANDBY, ANY);
      case "preferSecondary", "preferSlave" -> List.of(READ_ONLY, ANY);
      case "preferPrimary" -> List.of(READ_WRITE, ANY);
      default ->
          throw new BadInputException(
              "PostgreSQL's targetServerType must be one of any, primary, secondary, preferPrimary,"
                  + " preferSecondary");
    };
  }

  /** Throws if the server is of another kind. */
  void demandOf(Connection connection) throws SQLException {
    if (this == ANY) {
      return;
    }
    try (Statement statement = connection.createStatement();
        ResultSet row =
            statement.executeQuery(
                "select pg_is_in_recovery(), current_setting('transaction_read_only')::boolean")) {
      row.next();
      boolean standby = row.getBoolean(1);
      boolean readOnly = row.getBoolean(2);
      boolean fits =
          (this == PRIMARY || this == STANDBY)
              ? standby == (this == STANDBY)
              : readOnly == (this == READ_ONLY);
      if (!fits) {
        throw new SQLException(
            "the server is "
                + (standby ? "a standby" : readOnly ? "a read-only primary" : "a writable primary")
                + ", which is not what target_session_attrs asks for",
            Connector.CANNOT_CONNECT);
      }
    }
  }
}
