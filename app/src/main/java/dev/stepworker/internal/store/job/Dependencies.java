package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.List;

/** Which jobs wait for which. A dependency always has the lower id, so there is no cycle. */
public final class Dependencies {
  private final Sql sql;

  public Dependencies(Sql sql) {
    this.sql = sql;
  }

  /**
   * Marks a job as awaited, and gives whether it is done already. The mark makes its last
   * checkpoint look for dependants. Both write the job's row, so either the checkpoint sees the
   * mark, or this sees that the job is done.
   */
  boolean await(long afterId) {
    return sql.createQuery("update jobs set awaited = 1 where id = :afterId returning state")
        .bind("afterId", afterId)
        .map((row, context) -> row.getString("state").equals("done"))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no job " + afterId + " to wait for: 'worker status' lists the jobs"));
  }

  void add(long jobId, long afterId, boolean met) {
    sql.createUpdate(
            "insert into dependencies (job_id, after_id, met) values (:jobId, :afterId, :met)")
        .bind("jobId", jobId)
        .bind("afterId", afterId)
        .bind("met", met)
        .execute();
  }

  /** Ends the wait of the jobs that depend on this one. */
  public void release(long afterId, Instant now) {
    sql.createUpdate(
            """
            update jobs set blockers = blockers - 1, due_at = case when due_at < :now then :now else due_at end
            where id in (select job_id from dependencies where after_id = :afterId and met = 0)
            """)
        .bind("now", now)
        .bind("afterId", afterId)
        .execute();
    sql.createUpdate("update dependencies set met = 1 where after_id = :afterId and met = 0")
        .bind("afterId", afterId)
        .execute();
  }

  /** Pauses the jobs that depend on a job which will never be done, and ends their wait for it. */
  public void orphan(long afterId, String reason, Instant now) {
    sql.createUpdate(
            """
            update jobs set state = 'paused', reason = :reason
            where state in ('pending', 'paused')
              and id in (select job_id from dependencies where after_id = :afterId and met = 0)
            """)
        .bind("reason", reason)
        .bind("afterId", afterId)
        .execute();
    release(afterId, now);
  }

  /** The jobs that this one still waits for. */
  public List<Long> unmet(long jobId) {
    return sql.createQuery(
            "select after_id from dependencies where job_id = :jobId and met = 0 order by after_id")
        .bind("jobId", jobId)
        .map(NUMBER)
        .list();
  }

  /** The jobs up the chain that wait for something other than a dependency. */
  public List<Long> roots(long jobId, int most) {
    return sql.createQuery(
            """
            with recursive chain (id) as (
              select after_id from dependencies where job_id = :jobId and met = 0
              union
              select after_id from dependencies join chain on job_id = chain.id where met = 0)
            select id from chain
            where exists (select 1 from jobs where jobs.id = chain.id and
              (blockers = 0 or awaited_lock is not null or state <> 'pending'))
            order by id limit :most
            """)
        .bind("jobId", jobId)
        .bind("most", most)
        .map(NUMBER)
        .list();
  }

  /**
   * The jobs that may still need this one: they are unfinished, or would wait for it if resumed.
   */
  public List<Long> needing(long afterId) {
    return sql.createQuery(
            """
            select job_id from dependencies join jobs on jobs.id = job_id
            where after_id = :afterId and (met = 0 or finished_at is null) order by job_id
            """)
        .bind("afterId", afterId)
        .map(NUMBER)
        .list();
  }
}
