package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Events: emitted, matched once, and pruned. */
public final class EventLog {
  /** A checked event that is ready to be stored; the fields and globals are JSON. */
  public record Emission(
      String name, String fields, String globals, @Nullable String key, Origin origin) {}

  public static final String UNMATCHED =
      "select id, name, octet_length(fields) as bytes from events where sequence is null and id >"
          + " :afterId order by id limit :most";

  private static final String PRUNABLE =
      """
      select id from events
      where name = :name and created_at < :before and matched_at is not null and not exists (
        select 1 from misfires where event_id = events.id and due_at is not null) and
      """
          + EventHolds.NOT_KEPT;

  private static final int BATCH = 500;
  private static final long BATCH_BYTES = 8 << 20;

  /** The next events to match, and the id up to which that has been looked for. */
  public record Batch(List<EventRow> events, long through) {}

  /** A matched event's fields. */
  public record Fields(long id, long sequence, String json) {}

  private record Head(long id, String name, long bytes) {}

  private final Sql sql;

  public EventLog(Sql sql) {
    this.sql = sql;
  }

  /**
   * Gives the new event's id, or that of one with its key which is not older than {@code since}.
   */
  public long emit(Emission event, Instant now, Instant since) {
    if (event.key() != null) {
      Optional<Long> holder = keyHolder(event.name(), event.key(), since);
      if (holder.isPresent()) {
        return holder.get();
      }
    }
    return sql.createQuery(
            "insert into events (name, created_at, event_key, cause_job, depth, globals, fields)"
                + " values (:name, :now, :key, :job, :depth, :globals, :fields) returning id")
        .bind("name", event.name())
        .bind("now", now)
        .bind("key", event.key())
        .bind("job", event.origin().job())
        .bind("depth", event.origin().depth())
        .bind("globals", event.globals())
        .bind("fields", event.fields())
        .map(NUMBER)
        .one();
  }

  /**
   * The event that has this key and is not older than {@code since}. Nobody else can take the key
   * until the transaction ends.
   */
  public Optional<Long> keyHolder(String name, String key, Instant since) {
    sql.lock("event key " + name + " " + key);
    sql.createUpdate(
            "update events set event_key = null where name = :name and event_key = :key and"
                + " created_at < :since")
        .bind("name", name)
        .bind("key", key)
        .bind("since", since)
        .execute();
    return sql.createQuery("select id from events where name = :name and event_key = :key")
        .bind("name", name)
        .bind("key", key)
        .map(NUMBER)
        .findFirst();
  }

  public Optional<EventRow> find(long id) {
    return sql.createQuery(
            "select " + EventRow.COLUMNS + " from events where id = :id" + sql.forUpdate())
        .bind("id", id)
        .map(EventRow::read)
        .findFirst();
  }

  /** As {@link #find}, but the row's fields are empty. */
  public Optional<EventRow> findWithoutFields(long id) {
    return sql.createQuery(
            "select "
                + EventRow.COLUMNS_WITHOUT_FIELDS
                + " from events where id = :id"
                + sql.forUpdate())
        .bind("id", id)
        .map(EventRow::read)
        .findFirst();
  }

  /** Of that name, or of any. */
  public List<EventRow> newest(@Nullable String name, int limit) {
    return name == null
        ? sql.createQuery(
                "select " + EventRow.COLUMNS + " from events order by id desc limit :limit")
            .bind("limit", limit)
            .map(EventRow::read)
            .list()
        : sql.createQuery(
                "select "
                    + EventRow.COLUMNS
                    + " from events where name = :name order by created_at desc, id desc limit"
                    + " :limit")
            .bind("name", name)
            .bind("limit", limit)
            .map(EventRow::read)
            .list();
  }

  /** Goes by the mark on each event, since a lower id can commit after a higher one. */
  public Batch unmatched(long afterId, Predicate<String> wanted, boolean withFields) {
    List<Object> ids = new ArrayList<>();
    long through = afterId;
    long bytes = 0;
    for (Head head :
        sql.createQuery(UNMATCHED)
            .bind("afterId", afterId)
            .bind("most", BATCH)
            .map(
                (row, context) ->
                    new Head(row.getLong("id"), row.getString("name"), row.getLong("bytes")))
            .list()) {
      if (bytes > BATCH_BYTES) {
        break;
      }
      through = head.id();
      if (wanted.test(head.name())) {
        ids.add(head.id());
        bytes += head.bytes();
      }
    }
    Parameters list = new Parameters();
    return new Batch(
        ids.isEmpty()
            ? List.of()
            : sql.createQuery(
                    "select "
                        + (withFields ? EventRow.COLUMNS : EventRow.COLUMNS_WITHOUT_FIELDS)
                        + " from events where id in "
                        + list.addList(ids)
                        + " order by id")
                .bindMap(list.values())
                .map(EventRow::read)
                .list(),
        through);
  }

  /** The next matched events of a name, up to about 1 MiB of fields. */
  public List<Fields> fieldsAfter(String name, long sequence) {
    long last = sequence;
    long bytes = 0;
    for (long[] each :
        sql.createQuery(
                "select sequence, octet_length(fields) as bytes from events where name = :name and"
                    + " sequence > :sequence order by sequence limit :most")
            .bind("name", name)
            .bind("sequence", sequence)
            .bind("most", BATCH)
            .map((row, context) -> new long[] {row.getLong("sequence"), row.getLong("bytes")})
            .list()) {
      last = bytes < BATCH_BYTES / 8 ? each[0] : last;
      bytes += each[1];
    }
    return last == sequence
        ? List.of()
        : sql.createQuery(
                "select id, sequence, fields from events where name = :name and sequence >"
                    + " :sequence and sequence <= :last order by sequence")
            .bind("name", name)
            .bind("sequence", sequence)
            .bind("last", last)
            .map(
                (row, context) ->
                    new Fields(row.getLong("id"), row.getLong("sequence"), row.getString("fields")))
            .list();
  }

  /** Whether an event of that name, emitted in that time, is still to be matched. */
  public boolean hasUnmatched(String name, Instant from, Instant to) {
    // The || '' and + 0 keep planners to the index of unmatched events, which is nearly empty.
    return sql.createQuery(
            "select 1 from events where sequence is null and name || '' = :name and created_at + 0"
                + " between :from and :to limit 1")
        .bind("name", name)
        .bind("from", from)
        .bind("to", to)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }

  /** When the oldest event that is still to be matched was emitted. */
  public Optional<Instant> oldestUnmatched() {
    return sql.createQuery(
            "select created_at from events where sequence is null order by id limit 1")
        .map((row, context) -> instant(row, "created_at"))
        .findFirst();
  }

  /** Gives the first of so many sequence numbers, and keeps other matchers out until the commit. */
  public long reserve(int count) {
    return sql.createQuery(
                "insert into counters (name, last) values ('events', :count) on conflict (name) do"
                    + " update set last = counters.last + excluded.last returning last")
            .bind("count", count)
            .map(NUMBER)
            .one()
        - count
        + 1;
  }

  /** Of these, the ones that nobody has matched. Ask after {@link #reserve}. */
  public Set<Long> stillUnmatched(long firstId, long lastId) {
    return new HashSet<>(
        sql.createQuery(
                "select id from events where sequence is null and id between :firstId and :lastId")
            .bind("firstId", firstId)
            .bind("lastId", lastId)
            .map(NUMBER)
            .list());
  }

  public void markMatched(long id, long sequence, String verdicts, Instant now) {
    sql.createUpdate(
            "update events set sequence = :sequence, matched_at = :now, verdicts = :verdicts where"
                + " id = :id and sequence is null")
        .bind("sequence", sequence)
        .bind("now", now)
        .bind("verdicts", verdicts)
        .bind("id", id)
        .execute();
  }

  public void setVerdicts(long id, String verdicts) {
    sql.createUpdate("update events set verdicts = :verdicts where id = :id")
        .bind("verdicts", verdicts)
        .bind("id", id)
        .execute();
  }

  /** The names that stored events have. */
  public List<String> names() {
    return sql.distinct("events", "name", "1 = 1");
  }

  /**
   * Removes old events of one name, but none that is still to be matched, retried or waited for.
   */
  public int prune(String name, Instant before, int most) {
    return sql.createUpdate(
            "delete from events where id in ("
                + PRUNABLE
                + " order by created_at limit :most"
                + sql.skipLocked()
                + ")")
        .bind("name", name)
        .bind("before", before)
        .bind("most", most)
        .execute();
  }

  public boolean canPrune(String name, Instant before) {
    return sql.createQuery(PRUNABLE + " limit 1")
        .bind("name", name)
        .bind("before", before)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }
}
