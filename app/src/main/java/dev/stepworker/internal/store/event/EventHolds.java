package dev.stepworker.internal.store.event;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * What keeps events from being pruned. A job with a {@code wait-for} holds all events of that name
 * from some time on, and single ones from before that time.
 */
public final class EventHolds {
  /**
   * One job's hold.
   *
   * @param mayNarrow false if there is no telling yet which events the job could use
   */
  public record Hold(long jobId, Instant since, boolean mayNarrow) {}

  /** The condition that no job holds a row of {@code events} singly. */
  static final String NOT_KEPT =
      """
      not exists (select 1 from kept_events where event_id = events.id
        and (select state from jobs where id = job_id) <> 'done')
      """;

  /** In {@code waits.keeps_all}: the job waits, and its hold is reviewed again if it stops. */
  private static final int UNTIL_IT_STOPS = 1;

  /** The job has stopped, and its hold is reviewed again once it waits for this event. */
  private static final int UNTIL_IT_WAITS = 2;

  private final Sql sql;

  public EventHolds(Sql sql) {
    this.sql = sql;
  }

  /** From when on a job that is not done may need such events. */
  public Optional<Instant> neededSince(String event) {
    return sql.first(
        "select since from waits where event = ? and exists (select 1 from jobs where id = job_id"
            + " and state <> 'done') order by since limit 1",
        row -> Instant.ofEpochMilli(row.getLong(1)),
        event);
  }

  /** The oldest holds that begin before that time. */
  public List<Hold> olderThan(String event, Instant time, int most) {
    return sql.list(
        """
        select job_id, since, case
          when state in ('paused', 'failed', 'aborted') and keeps_all <> ? then 1
          when state = 'pending' and waits_for = 'event' and keeps_all = 0 then 1 else 0 end
        from waits join jobs on id = job_id
        where waits.event = ? and since < ? and state || '' <> 'done' order by since limit ?
        """,
        row -> new Hold(row.getLong(1), Instant.ofEpochMilli(row.getLong(2)), row.getInt(3) == 1),
        UNTIL_IT_WAITS,
        event,
        time,
        most);
  }

  /** Moves the start of a hold, and keeps these events singly. */
  public void narrow(Hold hold, String event, Instant since, Collection<Long> eventIds) {
    if (sql.update(
            "update waits set since = ? where job_id = ? and event = ? and since = ?",
            since,
            hold.jobId(),
            event,
            hold.since())
        == 1) {
      for (long id : eventIds) {
        sql.update(
            "insert into kept_events (job_id, event, event_id) values (?, ?, ?) on conflict do"
                + " nothing",
            hold.jobId(),
            event,
            id);
      }
    }
  }

  /** Notes that a hold cannot be narrowed, which spares later ticks from loading the workflow. */
  public void keepAll(Hold hold, String event, boolean jobHasStopped) {
    sql.update(
        "update waits set keeps_all = ? where job_id = ? and event = ?",
        jobHasStopped ? UNTIL_IT_WAITS : UNTIL_IT_STOPS,
        hold.jobId(),
        event);
  }
}
