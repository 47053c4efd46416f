package dev.stepworker.internal.store.event;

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
    sql.update(
        "insert into waits (job_id, event, since, seen) values (?, ?, ?, ?) on conflict (job_id,"
            + " event) do update set seen = excluded.seen, index_id = null, match_key = null,"
            + " keeps_all = 0",
        jobId,
        event,
        since,
        seen);
  }

  public void remove(long jobId, String event) {
    sql.update("delete from waits where job_id = ? and event = ?", jobId, event);
  }

  public void use(long jobId, long eventId) {
    sql.update("insert into used_events (job_id, event_id) values (?, ?)", jobId, eventId);
  }

  /** The jobs that used each of these events. No index leads here, so it is one pass for all. */
  public Map<Long, List<Long>> users(Set<Long> eventIds) {
    Map<Long, List<Long>> users = new LinkedHashMap<>();
    if (!eventIds.isEmpty()) {
      sql.each(
          "select event_id, job_id from used_events where event_id between ? and ? order by job_id",
          row -> {
            if (eventIds.contains(row.getLong(1))) {
              users.computeIfAbsent(row.getLong(1), id -> new ArrayList<>()).add(row.getLong(2));
            }
          },
          Collections.min(eventIds),
          Collections.max(eventIds));
    }
    return users;
  }

  /** The sequence number up to which all events of that name are older than that time. */
  public long lastBefore(String event, Instant time) {
    return sql.number(
        "select sequence from events where name = ? and sequence is not null and matched_at < ?"
            + " order by sequence desc limit 1",
        event,
        time);
  }

  /** Some of the matched events after that number which the job has not used. */
  public List<EventRow> unusedAfter(long jobId, String event, long sequence) {
    return sql.list(
        "select "
            + EventRow.COLUMNS
            + " from events where name = ? and sequence > ? and not exists (select 1 from"
            + " used_events where job_id = ? and event_id = events.id) order by sequence limit ?",
        EventRow::read,
        event,
        sequence,
        jobId,
        AT_ONCE);
  }

  /** For each event that has news for a waiting job, its last sequence number. */
  public Map<String, Long> news() {
    Map<String, Long> news = new LinkedHashMap<>();
    for (String event : sql.distinct("waits", "event", "seen is not null")) {
      long last =
          sql.number(
              "select max(sequence) from events where name = ? and sequence is not null", event);
      if (sql.number("select 1 from waits where event = ? and seen < ? limit 1", event, last) > 0) {
        news.put(event, last);
      }
    }
    return news;
  }

  /** Makes ready the jobs that have not seen that number. */
  public void wake(String event, long last, Instant now) {
    makeReady(
        sql.numbers(
            "update waits set seen = null where event = ? and seen < ? returning job_id",
            event,
            last),
        now);
  }

  void makeReady(List<Long> jobIds, Instant now) {
    for (long id : jobIds) {
      sql.update(
          "update jobs set waits_for = null, due_at = ?, reason = null, last_owner = null where id"
              + " = ? and waits_for = 'event' and state = 'pending'",
          now,
          id);
    }
  }

  /** Has a job that starts again hold these events, and no others, from that time on. */
  public void reset(long jobId, List<String> events, Instant since) {
    sql.update("delete from waits where job_id = ?", jobId);
    events.forEach(event -> put(jobId, event, since, null));
  }
}
