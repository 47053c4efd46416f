package dev.stepworker.internal.store.postgres;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.postgresql.PGConnection;

/**
 * Gives the worker's transactions on one connection their settings. A direct connection gets them
 * once. Behind a pooler, each transaction may run in another session that other clients use too, so
 * it brings its own settings along with its first statement, and leaves no statement prepared.
 *
 * @param searchPath names that the server has quoted. The worker's schema is the first, so that no
 *     later table or schema hides its tables
 */
record PostgresSession(boolean pooled, String searchPath) {
  /**
   * The server ends a frozen worker's transaction before others give up waiting for its locks.
   * Sequential scans are off because a plan is kept for a whole tick, during which a small table
   * may grow. Bitmap scans are off because they never mark an index's dead entries, and so would
   * read those of finished jobs again and again.
   */
  private static final Map<String, String> SETTINGS =
      Map.of(
          "lock_timeout", "10s",
          "idle_in_transaction_session_timeout", "8s",
          "enable_seqscan", "off",
          "enable_bitmapscan", "off",
          "jit", "off");

  /**
   * The worker's schema is the first along the search path that has its tables, else the one where
   * new tables go. A pooler gives its clients a process id of its own making.
   */
  private static final String OPEN =
      """
      with found as materialized (
        select pg_backend_pid() <> ? as pooled, coalesce(string_agg(quote_ident(name), ', ' order by
          has_table_privilege(to_regclass(quote_ident(name) || '.stepworker'), 'select') is not true,
          place), '') as path
        from unnest(current_schemas(false)) with ordinality as schemas(name, place))
      select pooled, path, case when not pooled then concat(
        set_config('search_path', path, false),
        set_config('default_transaction_isolation', 'read committed', false),
      """
          + String.join("", eachSetting("set_config('NAME', 'VALUE', false), "))
          + syncCommits(false)
          + ") end from found";

  /** A query would fix a reader's snapshot before it has its locks, and a SET does not. */
  private static final List<String> SET_LOCAL = eachSetting("set local NAME = 'VALUE'");

  private static List<String> eachSetting(String template) {
    List<String> all = new ArrayList<>();
    for (Map.Entry<String, String> setting : SETTINGS.entrySet()) {
      all.add(template.replace("NAME", setting.getKey()).replace("VALUE", setting.getValue()));
    }
    return all;
  }

  private static String syncCommits(boolean local) {
    return "case when current_setting('synchronous_commit') = 'off' then"
        + " set_config('synchronous_commit', 'on', "
        + local
        + ") end";
  }

  /** Takes one round trip, on a connection that commits by itself. */
  static PostgresSession open(Connection connection) throws SQLException {
    PGConnection driver = connection.unwrap(PGConnection.class);
    int threshold = driver.getPrepareThreshold();
    driver.setPrepareThreshold(0);
    try (PreparedStatement statement = connection.prepareStatement(OPEN)) {
      statement.setInt(1, driver.getBackendPID());
      ResultSet row = statement.executeQuery();
      row.next();
      String path = row.getString("path");
      PostgresSession session =
          new PostgresSession(row.getBoolean("pooled"), path.isEmpty() ? "''" : path);
      if (!session.pooled()) {
        driver.setPrepareThreshold(threshold);
      }
      return session;
    }
  }

  /** The driver begins by itself, together with the first statement. */
  void begin(Sql sql, boolean writing) {
    if (!writing) {
      sql.queue("set transaction isolation level repeatable read");
    } else if (pooled) {
      sql.queue("set transaction isolation level read committed");
      sql.queue("select " + syncCommits(true));
    }
    if (pooled) {
      SET_LOCAL.forEach(sql::queue);
      sql.queue("set local search_path = " + searchPath);
    }
  }
}
