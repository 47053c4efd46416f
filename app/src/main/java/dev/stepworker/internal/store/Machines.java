package dev.stepworker.internal.store;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The machines that tick on this database. */
public final class Machines {
  /** A machine as of its last tick. */
  public record Row(String id, Instant lastTick, int places) {
    public String host() {
      return id.substring(0, id.indexOf(':'));
    }

    public String home() {
      return id.substring(id.indexOf(':') + 1);
    }
  }

  /** Machines come and go, and with containers each tick may have a new one. */
  private static final Duration FORGET_AFTER = Duration.ofDays(1);

  private final Sql sql;

  Machines(Sql sql) {
    this.sql = sql;
  }

  /** The one that ticked last comes first. */
  public List<Row> all() {
    return sql.list(
        "select id, last_tick, places from machines order by last_tick desc, id",
        row -> new Row(row.getString(1), Instant.ofEpochMilli(row.getLong(2)), row.getInt(3)));
  }

  /** Records a tick, and gives the fingerprint of the definitions last checked on the machine. */
  public String recordTick(String id, Instant now, int places) {
    sql.update(
        "delete from machines where id in (select id from machines where last_tick < ? and id <> ?"
            + sql.skipLocked()
            + ")",
        now.minus(FORGET_AFTER),
        id);
    return sql.first(
            """
            insert into machines (id, last_tick, places, definitions) values (?, ?, ?, '')
            on conflict (id) do update set last_tick = excluded.last_tick, places = excluded.places
            returning definitions
            """,
            row -> row.getString(1),
            id,
            now,
            places)
        .orElseThrow();
  }

  public void recordDefinitions(String id, String fingerprint) {
    sql.update("update machines set definitions = ? where id = ?", fingerprint, id);
  }
}
