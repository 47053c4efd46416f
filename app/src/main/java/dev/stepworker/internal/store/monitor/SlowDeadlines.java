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
      "select id, give_up_from, slow_at from jobs where slow_at <= :time and finished_at is null"
          + " order by slow_at limit :most";

  /** A job that is unfinished {@code limit} after {@code from}. */
  public record Passed(long jobId, Instant from, Duration limit) {}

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

  /** Gives some of the jobs that are slow by now, and marks them so that they never come again. */
  public List<Passed> takePassed(Instant now, int most) {
    List<Passed> passed =
        sql.createQuery(EARLIEST_FIRST + sql.skipLocked())
            .bind("time", now)
            .bind("most", most)
            .map(
                (row, context) -> {
                  Instant from = instant(row, "give_up_from");
                  return new Passed(
                      row.getLong("id"), from, Duration.between(from, instant(row, "slow_at")));
                })
            .list();
    for (Passed job : passed) {
      sql.createUpdate("update jobs set slow_at = null, was_slow = 1 where id = :id")
          .bind("id", job.jobId())
          .execute();
    }
    return passed;
  }
}
