package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.api.Rate;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The counts behind a workflow's {@code concurrency} and a step's {@code rate}. */
public final class Limits {
  /**
   * The jobs that count against {@code concurrency}. That includes an aborted job whose call is
   * still stopping, since a new job must not overlap it.
   */
  public static final String HOLDERS =
      """
      select %1$s from jobs where workflow = :workflow and standing = 'started'
      union all
      select %1$s from jobs where owner is not null and standing <> 'started' and workflow || '' = :workflow
      """
          .formatted(Holder.COLUMNS);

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
  public List<Holder> holders(String workflow) {
    return sql.createQuery(HOLDERS)
        .bind("workflow", workflow)
        .map((row, context) -> Holder.read(row))
        .list();
  }

  /** When the step may be called again; empty if now. */
  public Optional<Instant> rateFreeAt(String workflow, String step, Rate rate, Instant now) {
    return sql.createQuery(
            """
            select called_at from rate_calls where workflow = :workflow and step = :step
              and number = (select max(number) from rate_calls where workflow = :workflow and step = :step) + 1 - :calls
            """)
        .bind("workflow", workflow)
        .bind("step", step)
        .bind("calls", rate.calls())
        .map((row, context) -> instant(row, "called_at"))
        .findFirst()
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
        sql.createQuery(
                    "select max(number) from rate_calls where workflow = :workflow and step ="
                        + " :step")
                .bind("workflow", workflow)
                .bind("step", step)
                .map(NUMBER)
                .one()
            + 1;
    sql.createUpdate(
            "insert into rate_calls (workflow, step, number, called_at) values (:workflow, :step,"
                + " :number, :now)")
        .bind("workflow", workflow)
        .bind("step", step)
        .bind("number", number)
        .bind("now", now)
        .execute();
    sql.createUpdate(
            "delete from rate_calls where workflow = :workflow and step = :step and number <="
                + " :oldest")
        .bind("workflow", workflow)
        .bind("step", step)
        .bind("oldest", number - rate.calls())
        .execute();
    return true;
  }
}
