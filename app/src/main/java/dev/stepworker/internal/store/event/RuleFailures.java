package dev.stepworker.internal.store.event;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rules that an event could not fire: they threw, were broken, or the chain was too long. */
public final class RuleFailures {
  /** A rule that is to be tried again for an event. */
  public record Pending(long eventId, String rule, int attempts) {}

  /** The misfires of one rule that nothing will try again: how many, and the last. */
  public record Summary(String rule, long count, long lastEventId, String error) {}

  private final Sql sql;

  public RuleFailures(Sql sql) {
    this.sql = sql;
  }

  /** With a due time, the rule is tried again then. */
  public void put(Pending misfire, String error, Instant now, @Nullable Instant due) {
    sql.update(
        """
        insert into misfires (event_id, rule, attempts, happened_at, due_at, error) values (?, ?, ?, ?, ?, ?)
        on conflict (event_id, rule) do update set attempts = excluded.attempts,
          happened_at = excluded.happened_at, due_at = excluded.due_at, error = excluded.error
        """,
        misfire.eventId(),
        misfire.rule(),
        misfire.attempts(),
        now,
        due,
        error);
  }

  public void remove(long eventId, String rule) {
    sql.update("delete from misfires where event_id = ? and rule = ?", eventId, rule);
  }

  /** Removes a retry, and gives false if another tick has had it. */
  public boolean take(Pending retry) {
    return sql.update(
            "delete from misfires where event_id = ? and rule = ? and attempts = ? and due_at is"
                + " not null",
            retry.eventId(),
            retry.rule(),
            retry.attempts())
        == 1;
  }

  public List<Pending> due(Instant now, int most) {
    return sql.list(
        "select event_id, rule, attempts from misfires where due_at <= ? order by due_at limit ?",
        row -> new Pending(row.getLong(1), row.getString(2), row.getInt(3)),
        now,
        most);
  }

  public List<Summary> since(Instant time) {
    return sql.list(
        """
        select m.rule, counted.number, m.event_id, m.error from misfires as m join (
          select rule, count(*) as number, max(event_id) as latest from misfires
          where due_at is null and happened_at >= ? group by rule) as counted
        on m.rule = counted.rule and m.event_id = counted.latest order by m.rule
        """,
        row -> new Summary(row.getString(1), row.getLong(2), row.getLong(3), row.getString(4)),
        time);
  }
}
