package dev.stepworker.internal.store.event;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Files events and waiting jobs under the values that a {@code wait-for} compares, so that each
 * finds the other by a lookup. The values are hashed to a key. Equal keys only make a candidate:
 * the job still tests its condition.
 */
public final class WaitIndexes {
  /** The key of an event whose values are not known, which is a candidate for every job. */
  public static final long ANY_KEY = 0;

  /**
   * The index of one step.
   *
   * @param definition a hash of the step's event and condition
   * @param paths JSON that says which of the event's values make up the key
   */
  public record Index(
      long id, String event, String workflow, String step, long definition, String paths) {}

  /** An index holds the events from a time on, and up to a sequence number. */
  public record Extent(Instant since, long through) {
    public boolean includes(Extent other) {
      return !since.isAfter(other.since) && through >= other.through;
    }
  }

  /** What a job looks for. */
  public record Key(Index index, long value) {}

  /** An event under its key. */
  public record Entry(long key, long eventId) {}

  static final String WAKE =
      "update waits set index_id = null, match_key = null where index_id = ? and match_key = ?"
          + " returning job_id";

  private static final String UNUSED =
      """
      select event_id from (
        select event_id from event_keys where index_id = ? and match_key = ? and sequence > ?
          and not exists (
            select 1 from used_events where job_id = ? and event_id = event_keys.event_id)
        order by sequence limit 10) as page
      """;

  private static final String COLUMNS = "id, event, workflow, step, definition, paths";

  private final Sql sql;

  public WaitIndexes(Sql sql) {
    this.sql = sql;
  }

  public List<Index> all() {
    return sql.list("select " + COLUMNS + " from wait_indexes order by id", WaitIndexes::read);
  }

  /** Those that lack events which have been matched. */
  public List<Index> behind() {
    return sql.list(
        "select "
            + COLUMNS
            + " from wait_indexes where through < (select max(sequence) from events where name ="
            + " wait_indexes.event and sequence is not null) order by id",
        WaitIndexes::read);
  }

  public Optional<Extent> extent(Index index) {
    return sql.first(
        "select since, through from wait_indexes where id = ?",
        row -> new Extent(Instant.ofEpochMilli(row.getLong(1)), row.getLong(2)),
        index.id());
  }

  /** Creates the index, or has it start earlier. The events are then still to be added. */
  public void cover(Index index, Instant since) {
    lock(index);
    sql.update(
        """
        insert into wait_indexes (id, event, workflow, step, definition, paths, since, through)
        values (?, ?, ?, ?, ?, ?, ?, ?)
        on conflict (id) do update set since = excluded.since, through = excluded.through
        where wait_indexes.since > excluded.since
        """,
        index.id(),
        index.event(),
        index.workflow(),
        index.step(),
        index.definition(),
        index.paths(),
        since,
        new EventWaits(sql).lastBefore(index.event(), since));
  }

  /**
   * Adds the events up to a sequence number, and makes ready the jobs that they are candidates for.
   * It does nothing if someone else has changed the index since it had that extent.
   */
  public void add(Index index, Extent before, long through, List<Entry> entries, Instant now) {
    lock(index);
    if (!extent(index).equals(Optional.of(before))) {
      return;
    }
    sql.update("update wait_indexes set through = ? where id = ?", through, index.id());
    for (Entry entry : entries) {
      sql.update(
          "insert into event_keys (index_id, match_key, sequence, event_id) select ?, ?, sequence,"
              + " id from events where id = ? on conflict do nothing",
          index.id(),
          entry.key(),
          entry.eventId());
    }
    for (long key : entries.stream().map(Entry::key).distinct().toList()) {
      new EventWaits(sql)
          .makeReady(key == ANY_KEY ? release(index) : sql.numbers(WAKE, index.id(), key), now);
    }
  }

  /** Removes the index, and makes its jobs ready, so that they look for their events anew. */
  public void drop(Index index, Instant now) {
    lock(index);
    new EventWaits(sql).makeReady(release(index), now);
    sql.update("delete from wait_indexes where id = ?", index.id());
  }

  public boolean hasJobs(Index index) {
    return sql.number("select 1 from waits where index_id = ? limit 1", index.id()) > 0;
  }

  /**
   * Files a job that has looked at its candidates up to {@code seen}. If one has been added since,
   * or the index is gone, the job is left to {@link EventWaits#wake}, which goes by {@code seen}.
   */
  public void await(long jobId, Key key, Instant since, long seen) {
    Index index = key.index();
    // With the lock, an event is either added before this check, or finds the job afterwards.
    lock(index);
    new EventWaits(sql).put(jobId, index.event(), since, seen);
    sql.update(
        """
        update waits set seen = null, index_id = ?, match_key = ? where job_id = ? and event = ?
          and exists (select 1 from wait_indexes where id = ?) and not exists (
            select 1 from event_keys where index_id = ? and match_key in (?, ?) and sequence > ?)
        """,
        index.id(),
        key.value(),
        jobId,
        index.event(),
        index.id(),
        index.id(),
        key.value(),
        ANY_KEY,
        seen);
  }

  /** As {@link EventWaits#lastBefore}, but it looks only at the events under the key. */
  public long lastBefore(Key key, Instant time) {
    return sql.number(
        """
        select sequence from event_keys where index_id = ? and match_key = ?
          and (select matched_at from events where id = event_id) < ?
        order by sequence desc limit 1
        """,
        key.index().id(),
        key.value(),
        time);
  }

  /** As {@link EventWaits#unusedAfter}, but only the candidates for the key. */
  public List<EventRow> unusedAfter(long jobId, Key key, long sequence) {
    long index = key.index().id();
    return sql.list(
        "select "
            + EventRow.COLUMNS
            + " from events where id in ("
            + UNUSED
            + " union all "
            + UNUSED
            + ") order by sequence limit 10",
        EventRow::read,
        index,
        key.value(),
        sequence,
        jobId,
        index,
        ANY_KEY,
        sequence,
        jobId);
  }

  private List<Long> release(Index index) {
    return sql.numbers(
        "update waits set index_id = null, match_key = null where index_id = ? returning job_id",
        index.id());
  }

  private void lock(Index index) {
    sql.lock("wait index " + index.id());
  }

  private static Index read(ResultSet row) throws SQLException {
    return new Index(
        row.getLong(1),
        row.getString(2),
        row.getString(3),
        row.getString(4),
        row.getLong(5),
        row.getString(6));
  }
}
