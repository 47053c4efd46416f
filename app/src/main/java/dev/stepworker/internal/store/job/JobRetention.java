package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.history.PastRuns;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;

/** Finds and removes the finished jobs that are past their time. */
public final class JobRetention {
  public static final String EXPIRED =
      """
      select id from jobs
      where state = :state and finished_at <= :finishedBy and owner is null and (key_until is null or key_until <= :now)
        and owes_cleanup = 0 and (awaited = 0 or not exists (
          select 1 from dependencies join jobs as dependant on dependant.id = job_id
          where after_id = jobs.id and (met = 0 or dependant.finished_at is null)))
        and (parent_id is null or not exists (
          select 1 from jobs as parent where parent.id = jobs.parent_id and parent.state || '' <> 'done'))
      """;

  private final Sql sql;

  public JobRetention(Sql sql) {
    this.sql = sql;
  }

  /** Counts up to {@code most} of the jobs that {@link #prune} would remove. */
  public long countExpired(JobState state, Instant finishedBy, Instant now, long most) {
    return sql.createQuery("select count(*) from (" + EXPIRED + " limit :most) as expired")
        .bind("state", state)
        .bind("finishedBy", finishedBy)
        .bind("now", now)
        .bind("most", most)
        .map(NUMBER)
        .one();
  }

  /**
   * Removes the oldest, with their logs, but none that another job or a key still needs. A parent
   * needs its children until it is done, since it may be resumed. Their short form stays in the
   * history.
   */
  public int prune(JobState state, Instant finishedBy, Instant now, int most) {
    List<Long> ids =
        sql.createQuery(EXPIRED + " order by finished_at limit :most" + sql.skipLocked())
            .bind("state", state)
            .bind("finishedBy", finishedBy)
            .bind("now", now)
            .bind("most", most)
            .map(NUMBER)
            .list();
    if (ids.isEmpty()) {
      return 0;
    }
    new PastRuns(sql).keep(ids);
    Parameters values = new Parameters();
    return sql.createUpdate("delete from jobs where id in " + values.addList(ids))
        .bindMap(values.values())
        .execute();
  }
}
