package dev.stepworker.internal.store;

import java.time.Instant;
import java.util.List;

/** The machines that tick on this database. */
public final class Machines {
  /** A machine as of its last tick. */
  public record Row(String id, Instant lastTick, int places, String definitions) {}

  private final Sql sql;

  Machines(Sql sql) {
    this.sql = sql;
  }

  public List<Row> all() {
    return sql.list(
        "select id, last_tick, places, definitions from machines order by id",
        row ->
            new Row(
                row.getString(1),
                Instant.ofEpochMilli(row.getLong(2)),
                row.getInt(3),
                row.getString(4)));
  }

  /** Records a tick, and gives the fingerprint of the definitions last checked on the machine. */
  public String recordTick(String id, Instant now, int places) {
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
