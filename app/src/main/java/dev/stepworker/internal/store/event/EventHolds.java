package dev.stepworker.internal.store.event;

import static dev.stepworker.internal.store.sql.Columns.flag;
import static dev.stepworker.internal.store.sql.Columns.instant;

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
    return sql.createQuery(
            "select since from waits where event = :event and exists (select 1 from jobs where id ="
                + " job_id and state <> 'done') order by since limit 1")
        .bind("event", event)
        .map((row, context) -> instant(row, "since"))
        .findFirst();
  }

  /** The oldest holds that begin before that time. */
  public List<Hold> olderThan(String event, Instant time, int most) {
    return sql.createQuery(
            """
            select job_id, since, case
              when state in ('paused', 'failed', 'aborted') and keeps_all <> :untilItWaits then 1
              when state = 'pending' and waits_for = 'event' and keeps_all = 0 then 1 else 0 end as may_narrow
            from waits join jobs on id = job_id
            where waits.event = :event and since < :time and state || '' <> 'done' order by since limit :most
            """)
        .bind("untilItWaits", UNTIL_IT_WAITS)
        .bind("event", event)
        .bind("time", time)
        .bind("most", most)
        .map(
            (row, context) ->
                new Hold(row.getLong("job_id"), instant(row, "since"), flag(row, "may_narrow")))
        .list();
  }

  /** Moves the start of a hold forward. Of the events before the new start, it keeps only these. */
  public void narrow(Hold hold, String event, Instant since, Collection<Long> eventIds) {
    if (sql.createUpdate(
                "update waits set since = :since where job_id = :jobId and event = :event and since"
                    + " = :oldSince")
            .bind("since", since)
            .bind("jobId", hold.jobId())
            .bind("event", event)
            .bind("oldSince", hold.since())
            .execute()
        == 1) {
      for (long id : eventIds) {
        sql.createUpdate(
                "insert into kept_events (job_id, event, event_id) values (:jobId, :event, :id) on"
                    + " conflict do nothing")
            .bind("jobId", hold.jobId())
            .bind("event", event)
            .bind("id", id)
            .execute();
      }
    }
  }

  /** Notes that a hold cannot be narrowed, which spares later ticks from loading the workflow. */
  public void keepAll(Hold hold, String event, boolean jobHasStopped) {
    sql.createUpdate("update waits set keeps_all = :until where job_id = :jobId and event = :event")
        .bind("until", jobHasStopped ? UNTIL_IT_WAITS : UNTIL_IT_STOPS)
        .bind("jobId", hold.jobId())
        .bind("event", event)
        .execute();
  }
}
