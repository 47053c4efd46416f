package dev.stepworker.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Brings a database to this release's format, applying each migration exactly once. */
final class Schema {
  static final int VERSION = 1;

  private Schema() {}

  /** Whether nothing is to do. Needs no write lock. */
  static boolean isCurrent(Sql sql, Dialect dialect) {
    return version(sql, dialect) == VERSION;
  }

  /** Runs in one writing transaction, so a kill leaves nothing half made. */
  static void migrate(Sql sql, Dialect dialect) {
    sql.lock("migration");
    long version = version(sql, dialect);
    if (version == 0) {

      sql.update(
          "create table stepworker (format_version integer not null, identity text not null)");
      sql.update(
          "insert into stepworker values (0, ?)",
          Long.toString(ThreadLocalRandom.current().nextLong(Long.MAX_VALUE), 36));
    }
    for (long next = version + 1; next <= VERSION; next++) {
      for (String statement : script(next).split(";\n", -1)) {
        if (!statement.isBlank()) {
          sql.update(dialect.spell(statement));
        }
      }
      sql.update("update stepworker set format_version = ?", next);
    }
  }

  /** Tells this database from others, whose job ids are the same. */
  static String identity(Sql sql) {
    return sql.first("select identity from stepworker", row -> row.getString(1)).orElseThrow();
  }

  private static long version(Sql sql, Dialect dialect) {
    long version =
        dialect.hasTable(sql, "stepworker")
            ? sql.number("select format_version from stepworker")
            : 0;
    for (String table : version == 0 ? List.of("jobs", "logs", "machines") : List.<String>of()) {
      if (dialect.hasTable(sql, table)) {
        throw new BadInputException(
            "the database "
                + dialect.name()
                + " has another program's table '"
                + table
                + "': give the worker a database of its own");
      }
    }
    if (version > VERSION) {
      throw new WorkerException(
          "the database "
              + dialect.name()
              + " has format version "
              + version
              + ", and this release reads up to "
              + VERSION
              + ": upgrade Stepworker");
    }
    return version;
  }

  private static String script(long version) {
    try (InputStream in = requireNonNull(Schema.class.getResourceAsStream(version + ".sql"))) {
      return new String(in.readAllBytes(), UTF_8).replaceAll("(?m)^ *--.*\n", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
