package dev.stepworker.internal.store.claim;

import dev.stepworker.api.Rate;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The counts behind a workflow's {@code concurrency} and a step's {@code rate}. */
public final class Limits {
  /** Also those whose call is still stopping, which a new job must not overlap. */
  public static final String HOLDERS =
      """
      select id from jobs where workflow = ? and standing = 'started'
      union all
      select id from jobs where owner is not null and standing <> 'started' and workflow || '' = ?
      """;

  /** A call further ahead than this was noted while the clock was wrong. */
  private static final Duration CLOCK_SLACK = Duration.ofMinutes(1);

  private final Sql sql;

  public Limits(Sql sql) {
    this.sql = sql;
  }

  /** Keeps other machines from starting jobs of this workflow until the transaction ends. */
  public void lockConcurrency(String workflow) {
    sql.lock("concurrency " + workflow);
  }

  /** The workflow's jobs that are started and unfinished. */
  public List<Long> holders(String workflow) {
    return sql.numbers(HOLDERS, workflow, workflow);
  }

  /** When the step may be called again; empty if now. */
  public Optional<Instant> rateFreeAt(String workflow, String step, Rate rate, Instant now) {
    return sql.first(
            """
            select called_at from rate_calls where workflow = ? and step = ?
              and number = (select max(number) from rate_calls where workflow = ? and step = ?) + 1 - ?
            """,
            row -> Instant.ofEpochMilli(row.getLong(1)),
            workflow,
            step,
            workflow,
            step,
            rate.calls())
        .filter(oldest -> oldest.isBefore(now.plus(CLOCK_SLACK)))
        .map(oldest -> oldest.plus(rate.period()))
        .filter(now::isBefore);
  }

  /** Counts a call if the rate allows one now, and gives whether it does. */
  public boolean takeCall(String workflow, String step, Rate rate, Supplier<Instant> clock) {
    sql.lock("rate " + workflow + " " + step);
    Instant now = clock.get();
    if (rateFreeAt(workflow, step, rate, now).isPresent()) {
      return false;
    }
    long number =
        sql.number(
                "select max(number) from rate_calls where workflow = ? and step = ?",
                workflow,
                step)
            + 1;
    sql.update(
        "insert into rate_calls (workflow, step, number, called_at) values (?, ?, ?, ?)",
        workflow,
        step,
        number,
        now);
    sql.update(
        "delete from rate_calls where workflow = ? and step = ? and number <= ?",
        workflow,
        step,
        number - rate.calls());
    return true;
  }
}
