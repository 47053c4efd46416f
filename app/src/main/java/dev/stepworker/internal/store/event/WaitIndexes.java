package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.statement.StatementContext;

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
      "update waits set index_id = null, match_key = null where index_id = :indexId and match_key ="
          + " :key returning job_id";

  private static final String UNUSED =
      """
      select event_id from (
        select event_id from event_keys where index_id = :indexId and match_key = %s and sequence > :sequence
          and not exists (
            select 1 from used_events where job_id = :jobId and event_id = event_keys.event_id)
        order by sequence limit 10) as page
      """;

  private static final String COLUMNS = "id, event, workflow, step, definition, paths";

  private final Sql sql;

  public WaitIndexes(Sql sql) {
    this.sql = sql;
  }

  public List<Index> all() {
    return sql.createQuery("select " + COLUMNS + " from wait_indexes order by id")
        .map(WaitIndexes::read)
        .list();
  }

  /** Those that lack events which have been matched. */
  public List<Index> behind() {
    return sql.createQuery(
            "select "
                + COLUMNS
                + " from wait_indexes where through < (select max(sequence) from events where name"
                + " = wait_indexes.event and sequence is not null) order by id")
        .map(WaitIndexes::read)
        .list();
  }

  public Optional<Extent> extent(Index index) {
    return sql.createQuery("select since, through from wait_indexes where id = :indexId")
        .bind("indexId", index.id())
        .map((row, context) -> new Extent(instant(row, "since"), row.getLong("through")))
        .findFirst();
  }

  /** Creates the index, or has it start earlier. The events are then still to be added. */
  public void cover(Index index, Instant since) {
    lock(index);
    sql.createUpdate(
            """
            insert into wait_indexes (id, event, workflow, step, definition, paths, since, through)
            values (:indexId, :event, :workflow, :step, :definition, :paths, :since, :through)
            on conflict (id) do update set since = excluded.since, through = excluded.through
            where wait_indexes.since > excluded.since
            """)
        .bind("indexId", index.id())
        .bind("event", index.event())
        .bind("workflow", index.workflow())
        .bind("step", index.step())
        .bind("definition", index.definition())
        .bind("paths", index.paths())
        .bind("since", since)
        .bind("through", new EventWaits(sql).lastBefore(index.event(), since))
        .execute();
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
    sql.createUpdate("update wait_indexes set through = :through where id = :indexId")
        .bind("through", through)
        .bind("indexId", index.id())
        .execute();
    for (Entry entry : entries) {
      sql.createUpdate(
              "insert into event_keys (index_id, match_key, sequence, event_id) select :indexId,"
                  + " :key, sequence, id from events where id = :eventId on conflict do nothing")
          .bind("indexId", index.id())
          .bind("key", entry.key())
          .bind("eventId", entry.eventId())
          .execute();
    }
    for (long key : entries.stream().map(Entry::key).distinct().toList()) {
      new EventWaits(sql)
          .makeReady(
              key == ANY_KEY
                  ? release(index)
                  : sql.createQuery(WAKE)
                      .bind("indexId", index.id())
                      .bind("key", key)
                      .map(NUMBER)
                      .list(),
              now);
    }
  }

  /** Removes the index, and makes its jobs ready, so that they look for their events anew. */
  public void drop(Index index, Instant now) {
    lock(index);
    new EventWaits(sql).makeReady(release(index), now);
    sql.createUpdate("delete from wait_indexes where id = :indexId")
        .bind("indexId", index.id())
        .execute();
  }

  public boolean hasJobs(Index index) {
    return sql.createQuery("select 1 from waits where index_id = :indexId limit 1")
        .bind("indexId", index.id())
        .map(NUMBER)
        .findFirst()
        .isPresent();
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
    sql.createUpdate(
            """
            update waits set seen = null, index_id = :indexId, match_key = :key where job_id = :jobId and event = :event
              and exists (select 1 from wait_indexes where id = :indexId) and not exists (
                select 1 from event_keys where index_id = :indexId and match_key in (:key, :anyKey) and sequence > :seen)
            """)
        .bind("indexId", index.id())
        .bind("key", key.value())
        .bind("jobId", jobId)
        .bind("event", index.event())
        .bind("anyKey", ANY_KEY)
        .bind("seen", seen)
        .execute();
  }

  /** As {@link EventWaits#lastBefore}, but it looks only at the events under the key. */
  public long lastBefore(Key key, Instant time) {
    return sql.createQuery(
            """
            select sequence from event_keys where index_id = :indexId and match_key = :key
              and (select matched_at from events where id = event_id) < :time
            order by sequence desc limit 1
            """)
        .bind("indexId", key.index().id())
        .bind("key", key.value())
        .bind("time", time)
        .map(NUMBER)
        .findFirst()
        .orElse(0L);
  }

  /** As {@link EventWaits#unusedAfter}, but only the candidates for the key. */
  public List<EventRow> unusedAfter(long jobId, Key key, long sequence) {

    return sql.createQuery(
            "select "
                + EventRow.COLUMNS
                + " from events where id in ("
                + UNUSED.formatted(":key")
                + " union all "
                + UNUSED.formatted(":anyKey")
                + ") order by sequence limit 10")
        .bind("indexId", key.index().id())
        .bind("key", key.value())
        .bind("anyKey", ANY_KEY)
        .bind("sequence", sequence)
        .bind("jobId", jobId)
        .map(EventRow::read)
        .list();
  }

  private List<Long> release(Index index) {
    return sql.createQuery(
            "update waits set index_id = null, match_key = null where index_id = :indexId returning"
                + " job_id")
        .bind("indexId", index.id())
        .map(NUMBER)
        .list();
  }

  private void lock(Index index) {
    sql.lock("wait index " + index.id());
  }

  private static Index read(ResultSet row, StatementContext context) throws SQLException {
    return new Index(
        row.getLong("id"),
        row.getString("event"),
        row.getString("workflow"),
        row.getString("step"),
        row.getLong("definition"),
        row.getString("paths"));
  }
}
