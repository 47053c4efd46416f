package dev.stepworker.internal.store.monitor;

import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The times at which unfinished jobs become slow. A job's claim stores its time. */
public final class SlowDeadlines {
  public static final String EARLIEST_FIRST =
      "select id, workflow, give_up_from, slow_at from jobs where slow_at <= :time"
          + " and finished_at is null order by slow_at limit :most";

  /** A job that is unfinished {@code limit} after {@code from}. */
  public record Passed(long jobId, String workflow, Instant from, Instant slowAt) {
    public Duration limit() {
      return Duration.between(from, slowAt);
    }
  }

  private final Sql sql;

  public SlowDeadlines(Sql sql) {
    this.sql = sql;
  }

  public Optional<Instant> earliest() {
    return sql.createQuery(EARLIEST_FIRST)
        .bind("time", Long.MAX_VALUE)
        .bind("most", 1)
        .map((row, context) -> instant(row, "slow_at"))
        .findFirst();
  }

  /** Gives some of the jobs that are slow by now, and locks them until the transaction ends. */
  public List<Passed> lockPassed(Instant now, int most) {
    return sql.createQuery(EARLIEST_FIRST + sql.skipLocked())
        .bind("time", now)
        .bind("most", most)
        .map(
            (row, context) ->
                new Passed(
                    row.getLong("id"),
                    row.getString("workflow"),
                    instant(row, "give_up_from"),
                    instant(row, "slow_at")))
        .list();
  }

  /** The job never comes again. */
  public void markSlow(long jobId) {
    sql.createUpdate("update jobs set slow_at = null, was_slow = 1 where id = :id")
        .bind("id", jobId)
        .execute();
  }
}
