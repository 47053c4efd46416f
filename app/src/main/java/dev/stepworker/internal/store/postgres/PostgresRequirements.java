package dev.stepworker.internal.store.postgres;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;

/**
 * Refuses a PostgreSQL database that cannot hold the worker's state, before anything is written.
 */
final class PostgresRequirements {
  private static final int OLDEST_VERSION = 13;

  private PostgresRequirements() {}

  static void check(Connection connection, PostgresUrl url) throws SQLException {
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < OLDEST_VERSION) {
      throw new WorkerException(
          url + " is PostgreSQL " + version + ": the worker needs " + OLDEST_VERSION + " or later");
    }
    String encoding = connection.unwrap(PGConnection.class).getParameterStatus("server_encoding");
    // SQL_ASCII converts nothing, so it gives back the UTF-8 that it was given.
    if (encoding != null && !encoding.equals("UTF8") && !encoding.equals("SQL_ASCII")) {
      throw new BadInputException(
          "the database "
              + url
              + " has the encoding "
              + encoding
              + ", which cannot store every character that a job may print: make one with"
              + " 'createdb --encoding UTF8 --locale C --template template0 NEW'"
              + (holdsState(connection)
                  ? ", stop all ticks, copy the jobs with 'pg_dump OLD | psql NEW',"
                  : ",")
              + " and set 'database' to it");
    }
  }

  private static boolean holdsState(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("select to_regclass('stepworker') is not null")) {
      return row.next() && row.getBoolean(1);
    }
  }
}
