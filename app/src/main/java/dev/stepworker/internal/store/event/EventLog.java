package dev.stepworker.internal.store.event;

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
      "select id, name, octet_length(fields) from events where sequence is null and id > ? order by"
          + " id limit ?";

  private static final String PRUNABLE =
      """
      select id from events
      where name = ? and created_at < ? and matched_at is not null and not exists (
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
    return sql.number(
        "insert into events (name, created_at, event_key, cause_job, depth, globals, fields) values"
            + " (?, ?, ?, ?, ?, ?, ?) returning id",
        event.name(),
        now,
        event.key(),
        event.origin().job(),
        event.origin().depth(),
        event.globals(),
        event.fields());
  }

  /**
   * The event that has this key and is not older than {@code since}. Nobody else can take the key
   * until the transaction ends.
   */
  public Optional<Long> keyHolder(String name, String key, Instant since) {
    sql.lock("event key " + name + " " + key);
    sql.update(
        "update events set event_key = null where name = ? and event_key = ? and created_at < ?",
        name,
        key,
        since);
    return sql.first(
        "select id from events where name = ? and event_key = ?", row -> row.getLong(1), name, key);
  }

  public Optional<EventRow> find(long id) {
    return sql.first(
        "select " + EventRow.COLUMNS + " from events where id = ?" + sql.forUpdate(),
        EventRow::read,
        id);
  }

  /** As {@link #find}, but the row's fields are empty. */
  public Optional<EventRow> findWithoutFields(long id) {
    return sql.first(
        "select " + EventRow.COLUMNS_WITHOUT_FIELDS + " from events where id = ?" + sql.forUpdate(),
        EventRow::read,
        id);
  }

  /** Of that name, or of any. */
  public List<EventRow> newest(@Nullable String name, int limit) {
    return name == null
        ? sql.list(
            "select " + EventRow.COLUMNS + " from events order by id desc limit ?",
            EventRow::read,
            limit)
        : sql.list(
            "select "
                + EventRow.COLUMNS
                + " from events where name = ? order by created_at desc, id desc limit ?",
            EventRow::read,
            name,
            limit);
  }

  /** Goes by the mark on each event, since a lower id can commit after a higher one. */
  public Batch unmatched(long afterId, Predicate<String> wanted, boolean withFields) {
    List<Object> ids = new ArrayList<>();
    long through = afterId;
    long bytes = 0;
    for (Head head :
        sql.list(
            UNMATCHED,
            row -> new Head(row.getLong(1), row.getString(2), row.getLong(3)),
            afterId,
            BATCH)) {
      if (bytes > BATCH_BYTES) {
        break;
      }
      through = head.id();
      if (wanted.test(head.name())) {
        ids.add(head.id());
        bytes += head.bytes();
      }
    }
    return new Batch(
        ids.isEmpty()
            ? List.of()
            : sql.list(
                "select "
                    + (withFields ? EventRow.COLUMNS : EventRow.COLUMNS_WITHOUT_FIELDS)
                    + " from events where id in "
                    + Sql.marks(ids.size())
                    + " order by id",
                EventRow::read,
                ids.toArray()),
        through);
  }

  /** The next matched events of a name, as many as are light to hold. */
  public List<Fields> fieldsAfter(String name, long sequence) {
    long last = sequence;
    long bytes = 0;
    for (long[] each :
        sql.list(
            "select sequence, octet_length(fields) from events where name = ? and sequence > ?"
                + " order by sequence limit ?",
            row -> new long[] {row.getLong(1), row.getLong(2)},
            name,
            sequence,
            BATCH)) {
      last = bytes < BATCH_BYTES / 8 ? each[0] : last;
      bytes += each[1];
    }
    return last == sequence
        ? List.of()
        : sql.list(
            "select id, sequence, fields from events where name = ? and sequence > ? and sequence"
                + " <= ? order by sequence",
            row -> new Fields(row.getLong(1), row.getLong(2), row.getString(3)),
            name,
            sequence,
            last);
  }

  /** Whether an event of that name, emitted in that time, is still to be matched. */
  public boolean hasUnmatched(String name, Instant from, Instant to) {
    // The || '' and + 0 keep planners to the index of unmatched events, which is nearly empty.
    return sql.number(
            "select 1 from events where sequence is null and name || '' = ? and created_at + 0"
                + " between ? and ? limit 1",
            name,
            from,
            to)
        > 0;
  }

  /** When the oldest event that is still to be matched was emitted. */
  public Optional<Instant> oldestUnmatched() {
    return sql.first(
        "select created_at from events where sequence is null order by id limit 1",
        row -> Instant.ofEpochMilli(row.getLong(1)));
  }

  /** Gives the first of so many sequence numbers, and keeps other matchers out until the commit. */
  public long reserve(int count) {
    return sql.number(
            "insert into counters (name, last) values ('events', ?) on conflict (name) do update"
                + " set last = counters.last + excluded.last returning last",
            count)
        - count
        + 1;
  }

  /** Of these, the ones that nobody has matched. Ask after {@link #reserve}. */
  public Set<Long> stillUnmatched(long firstId, long lastId) {
    return new HashSet<>(
        sql.numbers(
            "select id from events where sequence is null and id between ? and ?",
            firstId,
            lastId));
  }

  public void markMatched(long id, long sequence, String verdicts, Instant now) {
    sql.update(
        "update events set sequence = ?, matched_at = ?, verdicts = ? where id = ? and sequence is"
            + " null",
        sequence,
        now,
        verdicts,
        id);
  }

  public void setVerdicts(long id, String verdicts) {
    sql.update("update events set verdicts = ? where id = ?", verdicts, id);
  }

  /** The names that stored events have. */
  public List<String> names() {
    return sql.distinct("events", "name", "1 = 1");
  }

  /**
   * Removes old events of one name, but none that is still to be matched, retried or waited for.
   */
  public int prune(String name, Instant before, int most) {
    return sql.update(
        "delete from events where id in ("
            + PRUNABLE
            + " order by created_at limit ?"
            + sql.skipLocked()
            + ")",
        name,
        before,
        most);
  }

  public boolean canPrune(String name, Instant before) {
    return sql.number(PRUNABLE + " limit 1", name, before) > 0;
  }
}
