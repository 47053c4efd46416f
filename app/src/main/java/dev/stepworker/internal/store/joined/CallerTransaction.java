package dev.stepworker.internal.store.joined;

import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.schema.Schema;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.ToLongBiFunction;
import org.jdbi.v3.core.statement.StatementException;

/**
 * One use of an application's transaction. The work runs under a savepoint and with the worker's
 * settings, and leaves the connection as it was, even if it fails. It never unwraps the connection,
 * and keeps nothing in its session, so pools and PgBouncer work.
 */
public final class CallerTransaction {
  /** The tables that a new job or event touches, at once or during the commit. */
  private static final List<String> TABLES =
      List.of(
          "jobs",
          "job_tags",
          "large_texts",
          "waits",
          "dependencies",
          "events",
          "joined_jobs",
          "joined_events");

  /** Where the worker's tables are. A copy of a database has its identity, but another name. */
  public record Location(String database, String schema, String identity) {
    /** Call it on one of the worker's own connections. */
    public static Location of(Sql sql) {
      return sql.createQuery(
              "select current_database(), current_schema(), identity from stepworker")
          .map((row, context) -> new Location(row.getString(1), row.getString(2), row.getString(3)))
          .one();
    }
  }

  /**
   * What is changed for the time of the work. Without sequential scans, a table that has no index
   * looks so costly that PostgreSQL would compile each query of it, so that is turned off too.
   */
  private record Settings(
      String searchPath, String lockTimeout, String sequentialScans, String compilation) {}

  private record Session(String database, boolean keepsSnapshot, Settings settings) {}

  private final Dialect dialect;
  private final Schema schema;
  private final Location location;
  private final JoinedWrites.Committed elsewhere;

  /** {@code elsewhere} reads on one of the worker's own connections. */
  public CallerTransaction(
      Dialect dialect, Schema schema, Location location, JoinedWrites.Committed elsewhere) {
    this.dialect = dialect;
    this.schema = schema;
    this.location = location;
    this.elsewhere = elsewhere;
  }

  public long join(Connection connection, ToLongBiFunction<Sql, JoinedWrites> work) {
    try {
      if (connection.isClosed()) {
        throw new BadInputException("the connection is closed: pass an open one");
      } else if (!connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
        throw otherDatabase();
      } else if (connection.getAutoCommit()) {
        throw new BadInputException(
            "the connection commits each statement, so it has no transaction to join: call"
                + " setAutoCommit(false) first, or leave the connection out");
      }
      // Closing this would close the connection.
      Sql sql = new Sql(connection, dialect);
      try {
        return underSavepoint(sql, work);
      } finally {
        sql.forgetStatements();
      }
    } catch (SQLException e) {
      throw explain(e);
    } catch (StatementException e) {
      throw e.getCause() instanceof SQLException cause ? explain(cause) : e;
    }
  }

  private long underSavepoint(Sql sql, ToLongBiFunction<Sql, JoinedWrites> work)
      throws SQLException {
    sql.command("savepoint stepworker");
    try {
      Session session = session(sql);
      if (!session.database().equals(location.database())) {
        throw otherDatabase();
      }
      // Unless pg_temp is named, the application's temporary tables would hide the worker's.
      String path = Sql.quote(location.schema()) + ", pg_temp";
      apply(sql, new Settings(path, JoinedWrites.MOST_WAIT.toSeconds() + "s", "off", "off"));
      checkTables(sql);
      // After "set constraints all immediate" the triggers would take the ticks' locks at once.
      sql.command("set constraints commit_job, commit_event deferred");
      JoinedWrites writes =
          new JoinedWrites(sql, session.keepsSnapshot() ? elsewhere : query -> query.apply(sql));
      long id = work.applyAsLong(sql, writes);
      if (writes.hasStored()) {
        apply(sql, session.settings());
      } else {
        // The key has a holder, so this gives its reservation up.
        sql.command("rollback to savepoint stepworker");
      }
      sql.command("release savepoint stepworker");
      return id;
    } catch (SQLException | RuntimeException | Error e) {
      try {
        sql.command("rollback to savepoint stepworker");
        sql.command("release savepoint stepworker");
      } catch (SQLException | StatementException lost) {
        e.addSuppressed(lost);
      }
      throw e;
    }
  }

  private static Session session(Sql sql) {
    return sql.createQuery(
            """
            select current_database(),
              current_setting('transaction_isolation') in ('repeatable read', 'serializable'),
              current_setting('search_path'), current_setting('lock_timeout'),
              current_setting('enable_seqscan'), current_setting('jit')
            """)
        .map(
            (row, context) ->
                new Session(
                    row.getString(1),
                    row.getBoolean(2),
                    new Settings(
                        row.getString(3), row.getString(4), row.getString(5), row.getString(6))))
        .one();
  }

  /** They last until the transaction ends, which brings the session's own values back. */
  private static void apply(Sql sql, Settings settings) {
    sql.createUpdate(
            "select set_config('search_path', :path, true), set_config('lock_timeout', :timeout,"
                + " true), set_config('enable_seqscan', :scans, true), set_config('jit', :jit,"
                + " true)")
        .bind("path", settings.searchPath())
        .bind("timeout", settings.lockTimeout())
        .bind("scans", settings.sequentialScans())
        .bind("jit", settings.compilation())
        .execute();
  }

  /** A right that is found missing only by a trigger would fail the application's commit. */
  private void checkTables(Sql sql) {
    String identity =
        sql.createQuery("select identity from " + Sql.quote(location.schema()) + ".stepworker")
            .map(TEXT)
            .findFirst()
            .orElse("");
    if (!identity.equals(location.identity())) {
      throw otherDatabase();
    }
    schema.refuseNewer(sql);
    sql.createQuery(
            """
            select needed || ' on ' || name
            from unnest(:tables::text[]) as name, unnest(array['select', 'insert', 'update', 'delete']) as needed
            where not has_table_privilege(name, needed)
            """)
        .bind("tables", (Object) TABLES.toArray(String[]::new))
        .map(TEXT)
        .findFirst()
        .ifPresent(
            right -> {
              throw new BadInputException(lacksRights("it may not " + right));
            });
  }

  private WorkerException explain(SQLException error) {
    return switch (requireNonNullElse(error.getSQLState(), "")) {
      case "42P01", "3F000" -> otherDatabase();
      case "42501" -> new BadInputException(lacksRights("permission denied"), error);
      case "25006" ->
          new BadInputException(
              "the connection's transaction is read-only: use one that may write", error);
      case "25P02" ->
          new BadInputException(
              "the connection's transaction has already failed: roll it back first", error);
      case "55P03" ->
          new UnavailableException(
              "the database "
                  + dialect.name()
                  + " is busy: "
                  + JoinedWrites.KEY_IS_RESERVED
                  + ", or has locked the worker's tables; try again",
              error);
      default -> dialect.explain(error);
    };
  }

  private BadInputException otherDatabase() {
    return new BadInputException(
        "the connection is not to the worker's database, "
            + dialect.name()
            + ": connect to that one, or keep the worker's tables in the application's database");
  }

  private String lacksRights(String detail) {
    return "the connection's role cannot use the worker's tables ("
        + detail
        + "): grant it usage on the schema "
        + location.schema()
        + ", select on stepworker, and select, insert, update and delete on "
        + String.join(", ", TABLES);
  }
}
