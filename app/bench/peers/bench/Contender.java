package bench;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Something that does an amount of work as one whole process. */
interface Contender {
  String name();

  /**
   * Sets the work up, untimed, in an empty folder and database, and gives the command that does it.
   */
  List<String> prepare(Path folder, String url, int count) throws Exception;

  /** How much of it has been done, by the database or the files. */
  long done(Path folder, String url) throws Exception;

  static long count(String url, String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        ResultSet row = connection.createStatement().executeQuery(query)) {
      row.next();
      return row.getLong(1);
    }
  }
}
