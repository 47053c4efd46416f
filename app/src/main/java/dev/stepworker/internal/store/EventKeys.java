package dev.stepworker.internal.store;

import java.time.Instant;
import java.util.Optional;

/** The keys that keep an event from being stored twice. */
public final class EventKeys {
  private final Sql sql;

  EventKeys(Sql sql) {
    this.sql = sql;
  }

  /**
   * The event that has this key and is not older than {@code since}. Nobody else can take the key
   * until the transaction ends.
   */
  public Optional<Long> holder(String name, String key, Instant since) {
    sql.lock("event key " + name + " " + key);
    sql.update(
        "update events set event_key = null where name = ? and event_key = ? and created_at < ?",
        name,
        key,
        since);
    return sql.first(
        "select id from events where name = ? and event_key = ?", row -> row.getLong(1), name, key);
  }
}
