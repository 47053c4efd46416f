package dev.stepworker.internal.store.machine;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.IdlePeriod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The ticks that the launcher has ended without a JVM. It cannot write to a SQLite database, so it
 * records the latest one in a file beside it.
 */
public final class IdleTicks {
  /**
   * An idle tick.
   *
   * @param fullTick the stored tick that it followed, which tells whose it is. A later full tick or
   *     a restored database thus outdates it, whatever the clock does
   */
  record Last(Instant fullTick, Instant at) {}

  private final Sql sql;

  IdleTicks(Sql sql) {
    this.sql = sql;
  }

  /** Only for SQLite. {@code location} is the database's setting, which may be a link. */
  public IdlePeriod period(Path location, Instant from, Instant until) {
    String real = realPath();
    List<Path> files =
        List.of(Path.of(real + "-wal"), location, Path.of(real + "-moved"), Path.of(real + "-run"));
    return new IdlePeriod(from, until, files, record(real));
  }

  Optional<Last> last() {
    if (sql.isPostgres()) {
      return Optional.empty();
    }
    try {
      String[] words = Files.readString(record(realPath())).strip().split(" ", -1);
      if (words.length != 2) {
        return Optional.empty();
      }
      long full = Long.parseLong(words[0]);
      long at = Math.max(full, Long.parseLong(words[1]) * 1000);
      return Optional.of(new Last(Instant.ofEpochMilli(full), Instant.ofEpochMilli(at)));
    } catch (IOException | NumberFormatException e) {
      // The stored tick is the last one that is known.
      return Optional.empty();
    }
  }

  private static Path record(String database) {
    return Path.of(database + "-run", "idle-tick");
  }

  private String realPath() {
    return sql.createQuery("select file from pragma_database_list where name = 'main'")
        .map(TEXT)
        .one();
  }
}
