package dev.stepworker.internal.store.machine;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The machines that tick on this database. */
public final class Machines {
  /**
   * A machine as of its last tick.
   *
   * @param replaced whether it looks like a container that has ended: it ticked only once, runs no
   *     job, and another host has ticked on a home of the same path since
   */
  public record Row(String id, Instant lastTick, int places, boolean replaced) {
    public String host() {
      return id.substring(0, id.indexOf(':'));
    }

    public String home() {
      return homeOf(id);
    }
  }

  /** Follows a machine's id where an application's schedules count apart from the command's. */
  public static final String APPLICATION = " (application)";

  /** The same for its subscriptions to events. */
  public static final String EMBEDDED = " embedded";

  private static final Duration FORGET_AFTER = Duration.ofDays(1);

  /** Less than what {@code status --check} lets a schedule or an event wait for its machine. */
  private static final Duration FORGET_REPLACED_AFTER = Duration.ofMinutes(10);

  private final Sql sql;

  public Machines(Sql sql) {
    this.sql = sql;
  }

  public IdleTicks idleTicks() {
    return new IdleTicks(sql);
  }

  /** The one that ticked last comes first. Idle ticks count. */
  public List<Row> all() {
    Optional<IdleTicks.Last> idle = idleTicks().last();
    Map<String, Long> latestTicks = new HashMap<>();
    return sql.createQuery(
            """
            select id, case when last_tick = :fullTick then :idleTick else last_tick end as tick,
              places, ticked_once = 1 and last_tick <> :fullTick and id not in
              (select machine from jobs where owner is not null and machine is not null) as one_off
            from machines order by tick desc, id
            """)
        .bind("fullTick", idle.map(IdleTicks.Last::fullTick).orElse(Instant.EPOCH))
        .bind("idleTick", idle.map(IdleTicks.Last::at).orElse(Instant.EPOCH))
        .map(
            (row, context) -> {
              String id = row.getString("id");
              long tick = row.getLong("tick");
              long latest = latestTicks.computeIfAbsent(homeOf(id), home -> tick);
              return new Row(
                  id,
                  Instant.ofEpochMilli(tick),
                  row.getInt("places"),
                  row.getBoolean("one_off") && tick < latest);
            })
        .list();
  }

  /** When the machine's last tick with a JVM began. */
  public Optional<Instant> lastFullTick(String id) {
    return sql.createQuery("select last_tick from machines where id = :id")
        .bind("id", id)
        .map((row, context) -> Instant.ofEpochMilli(row.getLong("last_tick")))
        .findFirst();
  }

  private static String homeOf(String id) {
    return id.substring(id.indexOf(':') + 1);
  }

  /**
   * Records a tick, and gives the fingerprint of the definitions last checked on the machine.
   *
   * @param again whether the machine knows that it has ticked before, even if it was forgotten here
   */
  public String recordTick(String id, Instant now, int places, boolean again) {
    return sql.createQuery(
            """
            insert into machines (id, last_tick, places, definitions, ticked_once)
            values (:id, :now, :places, '', :tickedOnce)
            on conflict (id) do update
            set last_tick = excluded.last_tick, places = excluded.places, ticked_once = 0
            returning definitions
            """)
        .bind("id", id)
        .bind("now", now)
        .bind("places", places)
        .bind("tickedOnce", !again)
        .map(TEXT)
        .one();
  }

  /** Those that have been silent for long enough to be forgotten. */
  public List<Row> gone(Instant now) {
    return all().stream()
        .filter(
            row ->
                row.lastTick()
                    .plus(row.replaced() ? FORGET_REPLACED_AFTER : FORGET_AFTER)
                    .isBefore(now))
        .toList();
  }

  /**
   * Does nothing if the machine has ticked since it was read. The subscriptions of one that may
   * come back stay until they expire, so that it loses no event.
   */
  public void forget(Row machine) {
    String id = machine.id();
    if (sql.createUpdate("delete from machines where id = :id and last_tick <= :lastTick")
                .bind("id", id)
                .bind("lastTick", machine.lastTick())
                .execute()
            > 0
        && machine.replaced()) {
      sql.createUpdate("delete from subscriptions where home in (:id, :embeddedId)")
          .bind("id", id)
          .bind("embeddedId", id + EMBEDDED)
          .execute();
    }
  }

  /** In a transaction that writes, no other tick can then record a heartbeat. */
  public Optional<Instant> lastHeartbeat(String id) {
    sql.lock("heartbeat " + id);
    return sql.createQuery(
            "select heartbeat_at from machines where id = :id and heartbeat_at is not null")
        .bind("id", id)
        .map((row, context) -> Instant.ofEpochMilli(row.getLong("heartbeat_at")))
        .findFirst();
  }

  public void recordHeartbeat(String id, Instant now) {
    sql.createUpdate("update machines set heartbeat_at = :now where id = :id")
        .bind("now", now)
        .bind("id", id)
        .execute();
  }

  public void recordDefinitions(String id, String fingerprint) {
    sql.createUpdate("update machines set definitions = :fingerprint where id = :id")
        .bind("fingerprint", fingerprint)
        .bind("id", id)
        .execute();
  }
}
