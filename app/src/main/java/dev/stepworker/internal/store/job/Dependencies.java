package dev.stepworker.internal.store.job;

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
   * checkpoint look for dependants, and as a write it cannot overtake that checkpoint.
   */
  boolean await(long afterId) {
    return sql.first(
            "update jobs set awaited = 1 where id = ? returning state",
            row -> row.getString(1).equals("done"),
            afterId)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no job " + afterId + " to wait for: 'worker status' lists the jobs"));
  }

  void add(long jobId, long afterId, boolean met) {
    sql.update(
        "insert into dependencies (job_id, after_id, met) values (?, ?, ?)", jobId, afterId, met);
  }

  /** Lets go of those that wait for this job. */
  public void release(long afterId, Instant now) {
    sql.update(
        """
        update jobs set blockers = blockers - 1, due_at = case when due_at < ? then ? else due_at end
        where id in (select job_id from dependencies where after_id = ? and met = 0)
        """,
        now,
        now,
        afterId);
    sql.update("update dependencies set met = 1 where after_id = ? and met = 0", afterId);
  }

  /** Pauses those that wait for a job which will never be done, and lets go of them. */
  public void orphan(long afterId, String reason, Instant now) {
    sql.update(
        """
        update jobs set state = 'paused', reason = ?
        where state in ('pending', 'paused')
          and id in (select job_id from dependencies where after_id = ? and met = 0)
        """,
        reason,
        afterId);
    release(afterId, now);
  }

  /** The jobs that this one still waits for. */
  public List<Long> unmet(long jobId) {
    return sql.numbers(
        "select after_id from dependencies where job_id = ? and met = 0 order by after_id", jobId);
  }

  /** The jobs up the chain that wait for something other than a dependency. */
  public List<Long> roots(long jobId, int most) {
    return sql.numbers(
        """
        with recursive chain (id) as (
          select after_id from dependencies where job_id = ? and met = 0
          union
          select after_id from dependencies join chain on job_id = chain.id where met = 0)
        select id from chain
        where exists (select 1 from jobs where jobs.id = chain.id and (blockers = 0 or state <> 'pending'))
        order by id limit ?
        """,
        jobId,
        most);
  }

  /**
   * The jobs that may still need this one: they are unfinished, or would wait for it if resumed.
   */
  public List<Long> needing(long afterId) {
    return sql.numbers(
        """
        select job_id from dependencies join jobs on jobs.id = job_id
        where after_id = ? and (met = 0 or finished_at is null) order by job_id
        """,
        afterId);
  }
}
