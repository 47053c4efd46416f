package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Jobs and the events that their {@code wait-for} steps need. */
public final class EventWaits {
  private static final int AT_ONCE = 20;

  private final Sql sql;

  public EventWaits(Sql sql) {
    this.sql = sql;
  }

  /** Notes that a job needs such events, and with {@code seen}, that it waits for a later one. */
  public void put(long jobId, String event, Instant since, @Nullable Long seen) {
    sql.createUpdate(
            "insert into waits (job_id, event, since, seen) values (:jobId, :event, :since, :seen)"
                + " on conflict (job_id, event) do update set seen = excluded.seen, index_id ="
                + " null, match_key = null, keeps_all = 0")
        .bind("jobId", jobId)
        .bind("event", event)
        .bind("since", since)
        .bind("seen", seen)
        .execute();
  }

  public void remove(long jobId, String event) {
    sql.createUpdate("delete from waits where job_id = :jobId and event = :event")
        .bind("jobId", jobId)
        .bind("event", event)
        .execute();
  }

  public void use(long jobId, long eventId) {
    sql.createUpdate("insert into used_events (job_id, event_id) values (:jobId, :eventId)")
        .bind("jobId", jobId)
        .bind("eventId", eventId)
        .execute();
  }

  /**
   * The jobs that used each of these events. The table has no index by event, so one scan serves
   * them all.
   */
  public Map<Long, List<Long>> users(Set<Long> eventIds) {
    Map<Long, List<Long>> users = new LinkedHashMap<>();
    if (!eventIds.isEmpty()) {
      sql.createStreamingQuery(
              "select event_id, job_id from used_events where event_id between :first and :last"
                  + " order by job_id")
          .bind("first", Collections.min(eventIds))
          .bind("last", Collections.max(eventIds))
          .map((row, context) -> Map.entry(row.getLong("event_id"), row.getLong("job_id")))
          .forEach(
              use -> {
                if (eventIds.contains(use.getKey())) {
                  users.computeIfAbsent(use.getKey(), id -> new ArrayList<>()).add(use.getValue());
                }
              });
    }
    return users;
  }

  /** The sequence number up to which all events of that name are older than that time. */
  public long lastBefore(String event, Instant time) {
    return sql.createQuery(
            "select sequence from events where name = :event and sequence is not null and"
                + " matched_at < :time order by sequence desc limit 1")
        .bind("event", event)
        .bind("time", time)
        .map(NUMBER)
        .findFirst()
        .orElse(0L);
  }

  /** Some of the matched events after that number which the job has not used. */
  public List<EventRow> unusedAfter(long jobId, String event, long sequence) {
    return sql.createQuery(
            "select "
                + EventRow.COLUMNS
                + " from events where name = :event and sequence > :sequence and not exists (select"
                + " 1 from used_events where job_id = :jobId and event_id = events.id) order by"
                + " sequence limit :most")
        .bind("event", event)
        .bind("sequence", sequence)
        .bind("jobId", jobId)
        .bind("most", AT_ONCE)
        .map(EventRow::read)
        .list();
  }

  /** For each event name with events that a waiting job has not seen, the last sequence number. */
  public Map<String, Long> news() {
    Map<String, Long> news = new LinkedHashMap<>();
    for (String event : sql.distinct("waits", "event", "seen is not null")) {
      long last =
          sql.createQuery(
                  "select max(sequence) from events where name = :event and sequence is not null")
              .bind("event", event)
              .map(NUMBER)
              .one();
      if (sql.createQuery("select 1 from waits where event = :event and seen < :last limit 1")
          .bind("event", event)
          .bind("last", last)
          .map(NUMBER)
          .findFirst()
          .isPresent()) {
        news.put(event, last);
      }
    }
    return news;
  }

  /** Makes ready the jobs that have not seen that number. */
  public void wake(String event, long last, Instant now) {
    makeReady(
        sql.createQuery(
                "update waits set seen = null where event = :event and seen < :last returning"
                    + " job_id")
            .bind("event", event)
            .bind("last", last)
            .map(NUMBER)
            .list(),
        now);
  }

  /** Wakes those of the jobs that wait for an event or an approval. */
  public void makeReady(List<Long> jobIds, Instant now) {
    for (long id : jobIds) {
      sql.createUpdate(
              "update jobs set waits_for = null, due_at = :now, reason = null, last_owner = null"
                  + " where id = :id and waits_for = 'event' and state = 'pending'")
          .bind("now", now)
          .bind("id", id)
          .execute();
    }
  }

  /** Has a job that starts again hold these events, and no others, from that time on. */
  public void reset(long jobId, List<String> events, Instant since) {
    sql.createUpdate("delete from waits where job_id = :jobId").bind("jobId", jobId).execute();
    events.forEach(event -> put(jobId, event, since, null));
  }
}
