package dev.stepworker.internal.store.sqlite;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.Sql;
import java.util.List;

/**
 * Guards a migration that rebuilds a SQLite table: it makes a new one, copies the rows, drops the
 * old one, and gives the new one its name.
 */
final class SqliteRebuild {
  private record Counter(String table, long last) {}

  private SqliteRebuild() {}

  /** Runs the migration, in a transaction of a connection whose foreign keys are off. */
  static void guard(Sql sql, Runnable migration) {
    List<Counter> counters =
        sql.createQuery("select name, seq from sqlite_sequence")
            .map((row, context) -> new Counter(row.getString("name"), row.getLong("seq")))
            .list();
    // Someone who deleted jobs by hand may have left such rows, which must not block an upgrade.
    long orphans = countOrphans(sql);
    migration.run();
    if (countOrphans(sql) > orphans) {
      throw new WorkerException(
          "upgrading the database would have lost rows that others refer to, so it was left as it"
              + " was: go back to the previous release, and report this fault");
    }
    counters.forEach(counter -> restore(sql, counter));
  }

  private static long countOrphans(Sql sql) {
    return sql.createQuery("select count(*) from pragma_foreign_key_check").map(NUMBER).one();
  }

  /** A new table counts on from its highest row, which would hand out deleted jobs' ids again. */
  private static void restore(Sql sql, Counter counter) {
    if (sql.hasTable(counter.table())
        && sql.createUpdate("update sqlite_sequence set seq = max(seq, :last) where name = :table")
                .bind("last", counter.last())
                .bind("table", counter.table())
                .execute()
            == 0) {
      sql.createUpdate("insert into sqlite_sequence values (:table, :last)")
          .bind("table", counter.table())
          .bind("last", counter.last())
          .execute();
    }
  }
}
