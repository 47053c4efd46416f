package dev.stepworker.internal.store.schema;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.store.sql.Dialect;
import dev.stepworker.internal.store.sql.Migration;
import dev.stepworker.internal.store.sql.Sql;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;

/**
 * Brings a database to this release's format, applying each migration exactly once.
 *
 * <p>The table {@code stepworker} holds two versions. {@code tables_version} says which migrations
 * have run. {@code format_version} is the one that makes older releases refuse the database, so it
 * stays behind while one of their workers still has a job: that worker may have to connect again to
 * store its checkpoint.
 */
public final class Schema {
  public static final int VERSION = 2;

  private final Dialect dialect;
  private final int version;
  private final IntFunction<Migration> migrations;

  public Schema(Dialect dialect) {
    this(dialect, VERSION, next -> Migration.to(next, dialect));
  }

  public Schema(Dialect dialect, int version, IntFunction<Migration> migrations) {
    this.dialect = dialect;
    this.version = version;
    this.migrations = migrations;
  }

  /** Whether nothing is to do. Needs no write lock, and throws if the database must be refused. */
  public boolean isCurrent(Sql sql) {
    int format = formatVersion(sql);
    if (format == version) {
      return true;
    }
    int tables = tablesVersion(sql, format);
    refuseTakenNames(sql, tables);
    return tables == version && olderReleaseHasJobs(sql);
  }

  /** Runs in one writing transaction, so a kill leaves nothing half made. */
  public void migrate(Sql sql) {
    sql.lock("migration");
    int format = formatVersion(sql);
    int tables = tablesVersion(sql, format);
    refuseTakenNames(sql, tables);
    if (tables == 0) {
      sql.execute(
          "create table stepworker (format_version integer not null, identity text not null)");
      sql.createUpdate("insert into stepworker values (0, :identity)")
          .bind("identity", Long.toString(ThreadLocalRandom.current().nextLong(Long.MAX_VALUE), 36))
          .execute();
    }
    for (int next = tables + 1; next <= version; next++) {
      dialect.apply(sql, migrations.apply(next));
    }
    sql.createUpdate("update stepworker set tables_version = :version, format_version = :format")
        .bind("version", version)
        .bind("format", olderReleaseHasJobs(sql) ? format : version)
        .execute();
  }

  /** Throws if a newer release has taken the database over since this process connected. */
  public void refuseNewer(Sql sql) {
    refuseNewer(
        sql.createQuery("select format_version from stepworker")
            .map(NUMBER)
            .findFirst()
            .orElse(0L));
  }

  /** Tells this database from others, whose job ids are the same. */
  public static String identity(Sql sql) {
    return sql.createQuery("select identity from stepworker").map(TEXT).one();
  }

  private int formatVersion(Sql sql) {
    return sql.hasTable("stepworker")
        ? refuseNewer(
            sql.createQuery("select format_version from stepworker")
                .map(NUMBER)
                .findFirst()
                .orElse(0L))
        : 0;
  }

  private int tablesVersion(Sql sql, int format) {
    return format > 0 && dialect.hasColumn(sql, "stepworker", "tables_version")
        ? refuseNewer(
            sql.createQuery("select tables_version from stepworker")
                .map(NUMBER)
                .findFirst()
                .orElse(0L))
        : format;
  }

  /** Since format 2 each claim counts a turn, so a claim without one is from before. */
  private static boolean olderReleaseHasJobs(Sql sql) {
    return sql.createQuery("select count(*) from jobs where owner is not null and turns = 0")
            .map(NUMBER)
            .one()
        > 0;
  }

  private int refuseNewer(long found) {
    if (found > version) {
      throw new WorkerException(
          "the database "
              + dialect.name()
              + " has format version "
              + found
              + ", and this release reads up to "
              + version
              + ": upgrade Stepworker, or restart this process if you have");
    }
    return (int) found;
  }

  private void refuseTakenNames(Sql sql, int tables) {
    if (tables == version) {
      return;
    }
    // A migration that rebuilds a table makes names again that are the worker's already.
    Set<String> ours = new HashSet<>();
    for (int each = 1; each <= version; each++) {
      for (String name : migrations.apply(each).createdNames()) {
        if (ours.add(name) && each > tables && sql.hasTable(name)) {
          throw new BadInputException(
              "the database "
                  + dialect.name()
                  + " has another program's table '"
                  + name
                  + "', and the worker needs that name: "
                  + (tables > 0
                      ? "rename the table, so that the database can be upgraded"
                      : dialect.isShared()
                          ? "give the worker a database of its own, or a schema of its own with"
                              + " ?options=-csearch_path%3DNAME at the end of the URL"
                          : "give the worker a database of its own"));
        }
      }
    }
  }
}
