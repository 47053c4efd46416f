package dev.stepworker.internal.store.move;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static dev.stepworker.internal.store.sql.Sql.quote;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.store.ManagedConnection;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.postgres.Postgres;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.store.record.RecordLayouts;
import dev.stepworker.internal.store.schema.Schema;
import dev.stepworker.internal.store.schema.UsedMark;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.store.sql.SqlFailure;
import dev.stepworker.internal.store.sqlite.MovedMark;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.statement.StatementException;
import org.slf4j.LoggerFactory;

/**
 * Moves all of a SQLite database into an empty PostgreSQL one, in one transaction. The tables are
 * those that the databases list, so a new one needs no code here.
 */
public final class Transfer implements AutoCloseable {
  private static final int SLOWEST_ANSWER_MILLIS = 3_600_000;

  private record ForeignKey(String table, String name, String definition) {}

  private final String url;
  private final Postgres target;
  private final Sql to;

  /** Connects at once, so that a server that does not answer holds up no tick. */
  public Transfer(String url, Secrets secrets) {
    if (!PostgresUrl.matches(url)) {
      throw new BadInputException(
          "the state can move only to a URL that starts with postgres://, postgresql:// or"
              + " jdbc:postgresql:");
    }
    this.url = url;
    target = new Postgres(PostgresUrl.ofWorker(url, secrets));
    try {
      to = new Sql(target.connect(), target);
    } catch (SQLException e) {
      throw target.explain(e);
    }
  }

  /** The target, without passwords and parameters. */
  public String target() {
    return target.name();
  }

  /** The moved state brings its own identity, whatever the home has seen in the target before. */
  public void forgetEarlierUse(Path stateFolder) {
    new UsedMark(stateFolder, target.name(), url).clear();
  }

  /** Call it once, in a transaction that writes to {@code file}. Gives each table's rows. */
  public Map<String, Long> run(Tx source, Path file) {
    try {
      Map<String, Long> rows = copy(source.sql());
      // The file is marked before the commit, so a crash in between never leaves two databases in
      // use.
      MovedMark mark = new MovedMark(file);
      mark.set(target.name());
      commit(mark);
      return rows;
    } catch (SQLException | SqlFailure | StatementException e) {
      SQLException error = ManagedConnection.cause(e);
      // A failed batch's own message quotes the row.
      throw target.explain(requireNonNullElse(error.getNextException(), error));
    } catch (IOException e) {
      throw new WorkerException(
          "cannot mark " + file + " as moved: " + Texts.cause(e) + "; nothing was moved", e);
    }
  }

  private Map<String, Long> copy(Sql from) throws SQLException {
    List<String> tables =
        from.createQuery(
                "select name from sqlite_schema where type = 'table' and name not glob 'sqlite_*'"
                    + " order by name")
            .map(TEXT)
            .list();
    to.connection().setNetworkTimeout(Runnable::run, SLOWEST_ANSWER_MILLIS);
    to.begin(true);
    to.command("set local idle_in_transaction_session_timeout = " + SLOWEST_ANSWER_MILLIS);
    to.command("set local enable_seqscan = on");
    new Schema(target).migrate(to);
    new RecordLayouts(to).copyFrom(new RecordLayouts(from));
    claim(tables);
    // Foreign keys are dropped, and added again after the copy, so that the order of the tables
    // does not matter.
    List<ForeignKey> keys = foreignKeys();
    keys.forEach(
        key -> to.execute("alter table " + key.table() + " drop constraint " + quote(key.name())));
    Map<String, Long> rows = new LinkedHashMap<>();
    for (String table : tables) {
      rows.put(table, new TableCopy(from, to, table).run());
    }
    keys.forEach(
        key ->
            to.execute(
                "alter table "
                    + key.table()
                    + " add constraint "
                    + quote(key.name())
                    + " "
                    + key.definition()));
    tables.forEach(table -> to.execute("analyze " + quote(table)));
    return rows;
  }

  /** A database that the worker has only looked at has tables, and is empty all the same. */
  private void claim(List<String> wanted) {
    List<String> tables =
        to.createQuery(
                "select tablename from pg_tables where schemaname = current_schema() order by 1")
            .map(TEXT)
            .list();
    for (String table : tables) {
      if (!wanted.contains(table)) {
        throw notEmpty("the table " + Texts.quote(table));
      }
      to.execute("lock table " + quote(table));
      if (table.equals("stepworker") || table.equals("commits")) {
        // The source's identity takes over, as idempotency keys derive from it.
        to.execute("delete from " + table);
      } else if (to.createQuery("select 1 from " + quote(table) + " limit 1")
          .map(NUMBER)
          .findFirst()
          .isPresent()) {
        throw notEmpty("rows in " + Texts.quote(table));
      }
    }
    for (String table : wanted) {
      if (!tables.contains(table)) {
        throw new BadInputException(
            "the table "
                + Texts.quote(table)
                + " is not one of the worker's: create it, empty, in "
                + target.name()
                + ", and its rows move too; nothing was moved");
      }
    }
  }

  private BadInputException notEmpty(String content) {
    return new BadInputException(
        target.name()
            + " is not empty, as it has "
            + content
            + ": make a new database with createdb, and let nothing tick on it before the move;"
            + " nothing was moved");
  }

  private List<ForeignKey> foreignKeys() {
    return to.createQuery(
            """
            select conrelid::regclass::text as on_table, conname, pg_get_constraintdef(c.oid) as definition
            from pg_constraint c join pg_namespace n on n.oid = connamespace
            where contype = 'f' and nspname = current_schema()
            """)
        .map(
            (row, context) ->
                new ForeignKey(
                    row.getString("on_table"),
                    row.getString("conname"),
                    row.getString("definition")))
        .list();
  }

  private void commit(MovedMark mark) {
    try {
      target.commit(to);
    } catch (SQLException e) {
      throw new UnavailableException(
          target.explain(e).getMessage()
              + "; that was during the commit, so the state is there whole or not at all. Look with"
              + " 'worker status --db URL', and if it is not, delete "
              + mark.file()
              + " and move again",
          e);
    }
  }

  @Override
  public void close() {
    try {
      to.close();
    } catch (SQLException e) {
      LoggerFactory.getLogger(Transfer.class).warn("closing the database failed", e);
    }
  }
}
