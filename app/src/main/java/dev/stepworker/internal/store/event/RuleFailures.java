package dev.stepworker.internal.store.event;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules that an event could not fire: they threw, were broken, or the chain was too long. */
public final class RuleFailures {
  /** A rule that is to be tried again for an event. */
  public record Pending(long eventId, String rule, int attempts) {}

  /** The failures of one rule that nothing will try again: how many, and the last. */
  public record Summary(String rule, long count, long lastEventId, String error) {}

  private final Sql sql;

  public RuleFailures(Sql sql) {
    this.sql = sql;
  }

  /** With a due time, the rule is tried again then. */
  public void put(Pending failure, String error, Instant now, @Nullable Instant due) {
    sql.createUpdate(
            """
            insert into misfires (event_id, rule, attempts, happened_at, due_at, error) values (:eventId, :rule, :attempts, :now, :due, :error)
            on conflict (event_id, rule) do update set attempts = excluded.attempts,
              happened_at = excluded.happened_at, due_at = excluded.due_at, error = excluded.error
            """)
        .bind("eventId", failure.eventId())
        .bind("rule", failure.rule())
        .bind("attempts", failure.attempts())
        .bind("now", now)
        .bind("due", due)
        .bind("error", error)
        .execute();
  }

  public void remove(long eventId, String rule) {
    sql.createUpdate("delete from misfires where event_id = :eventId and rule = :rule")
        .bind("eventId", eventId)
        .bind("rule", rule)
        .execute();
  }

  /** Removes a retry, and gives false if another tick has had it. */
  public boolean take(Pending retry) {
    return sql.createUpdate(
                "delete from misfires where event_id = :eventId and rule = :rule and attempts ="
                    + " :attempts and due_at is not null")
            .bind("eventId", retry.eventId())
            .bind("rule", retry.rule())
            .bind("attempts", retry.attempts())
            .execute()
        == 1;
  }

  public List<Pending> due(Instant now, int most) {
    return sql.createQuery(
            "select event_id, rule, attempts from misfires where due_at <= :now order by due_at"
                + " limit :most")
        .bind("now", now)
        .bind("most", most)
        .map(
            (row, context) ->
                new Pending(row.getLong("event_id"), row.getString("rule"), row.getInt("attempts")))
        .list();
  }

  public List<Summary> since(Instant time) {
    return sql.createQuery(
            """
            select m.rule, counted.number, m.event_id, m.error from misfires as m join (
              select rule, count(*) as number, max(event_id) as latest from misfires
              where due_at is null and happened_at >= :time group by rule) as counted
            on m.rule = counted.rule and m.event_id = counted.latest order by m.rule
            """)
        .bind("time", time)
        .map(
            (row, context) ->
                new Summary(
                    row.getString("rule"),
                    row.getLong("number"),
                    row.getLong("event_id"),
                    row.getString("error")))
        .list();
  }
}
