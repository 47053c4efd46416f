package dev.stepworker.internal.store;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.postgresql.PGConnection;

/**
 * Gives the worker's transactions on one connection their settings. A direct connection gets them
 * once. Behind a pooler, each transaction may run in another session that other clients use too, so
 * it brings its own settings along with its first statement, and leaves no statement prepared.
 *
 * @param searchPath begins with the worker's schema, so that no later table or schema hides its own
 */
record PostgresSession(boolean pooled, String searchPath) {
  /**
   * A frozen worker's locks go before others give up waiting for them. Plans are kept for a whole
   * tick, so none may count on a table staying small. A bitmap scan never marks dead index entries,
   * and would read each finished job's again.
   */
  private static final String SETTINGS =
      """
      set_config('search_path', {path}, {local}),
      set_config('lock_timeout', '10s', {local}),
      set_config('idle_in_transaction_session_timeout', '8s', {local}),
      set_config('enable_seqscan', 'off', {local}),
      set_config('enable_bitmapscan', 'off', {local}),
      set_config('jit', 'off', {local}),
      case when current_setting('synchronous_commit') = 'off'
        then set_config('synchronous_commit', 'on', {local}) end
      """;

  /**
   * The worker's schema is the first along the search path that has its tables, else the one where
   * new tables go. A pooler gives its clients a process id of its own making.
   */
  private static final String OPEN =
      """
      with found as materialized (
        select pg_backend_pid() <> ? as pooled, concat_ws(', ',
          quote_ident(coalesce(
            (select name from unnest(current_schemas(false)) with ordinality as path(name, place)
             where has_table_privilege(to_regclass(quote_ident(name) || '.stepworker'), 'select')
             order by place limit 1),
            current_schema())),
          nullif(current_setting('search_path'), '')) as path)
      select pooled, path, case when not pooled then concat(
        set_config('default_transaction_isolation', 'read committed', false), {settings}) end
      from found
      """
          .replace("{settings}", SETTINGS.replace("{path}", "path").replace("{local}", "false"));

  private static final String FOR_TRANSACTION =
      "select " + SETTINGS.replace("{path}", "?").replace("{local}", "true");

  /** Takes one round trip, on a connection that commits by itself. */
  static PostgresSession open(Connection connection) throws SQLException {
    PGConnection driver = connection.unwrap(PGConnection.class);
    int threshold = driver.getPrepareThreshold();
    driver.setPrepareThreshold(0);
    try (PreparedStatement statement = connection.prepareStatement(OPEN)) {
      statement.setInt(1, driver.getBackendPID());
      ResultSet row = statement.executeQuery();
      row.next();
      PostgresSession session = new PostgresSession(row.getBoolean(1), row.getString(2));
      if (!session.pooled()) {
        driver.setPrepareThreshold(threshold);
      }
      return session;
    }
  }

  /** The driver begins by itself, together with the first statement. */
  void begin(Sql sql, boolean writing) {
    if (!writing) {
      sql.sendAhead("set transaction isolation level repeatable read");
    } else if (pooled) {
      sql.sendAhead("set transaction isolation level read committed");
    }
    if (pooled) {
      sql.sendAhead(FOR_TRANSACTION, searchPath);
    }
  }
}
