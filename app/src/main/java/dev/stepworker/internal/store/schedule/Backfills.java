package dev.stepworker.internal.store.schedule;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The jobs that backfills have created. Each is <i>held</i> at first, which counts as one of its
 * blockers, until a tick releases it. Change them under {@link Schedules#lock}.
 */
public final class Backfills {
  /** The held jobs that could start, in the order in which they do. */
  private static final String IN_LINE =
      """
      select job_id from backfills join jobs on jobs.id = job_id
      where backfills.workflow = :workflow and held = 1 and state || '' = 'pending'
        and (waits_for is null or due_at <= :now)
      order by rushed desc, occurrence, job_id
      """;

  private final Sql sql;

  public Backfills(Sql sql) {
    this.sql = sql;
  }

  /** Holds a job that this transaction has created. */
  public void hold(long jobId, String workflow, Instant occurrence) {
    sql.createUpdate("update jobs set blockers = blockers + 1 where id = :jobId")
        .bind("jobId", jobId)
        .execute();
    sql.createUpdate(Sql.insert("backfills", "job_id, workflow, occurrence, held"))
        .bind("job_id", jobId)
        .bind("workflow", workflow)
        .bind("occurrence", occurrence)
        .bind("held", true)
        .execute();
  }

  /** Lets a held job start. It is due from now, so that its wait does not count as a delay. */
  public void release(long jobId, Instant now) {
    sql.createUpdate(
            """
            update jobs set blockers = blockers - 1,
              due_at = case when waits_for is null or due_at < :now then :now else due_at end
            where id = :jobId
            """)
        .bind("now", now)
        .bind("jobId", jobId)
        .execute();
    sql.createUpdate("update backfills set held = 0 where job_id = :jobId")
        .bind("jobId", jobId)
        .execute();
  }

  public boolean isHeld(long jobId) {
    return sql.createQuery("select job_id from backfills where job_id = :jobId and held = 1")
        .bind("jobId", jobId)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }

  /** Those with a held job that is neither paused nor aborted. */
  public List<String> workflowsWithHeldJobs() {
    return sql.createQuery(
            """
            select distinct backfills.workflow from backfills cross join jobs
            where held = 1 and jobs.id = job_id and state || '' = 'pending' order by 1
            """)
        .map(TEXT)
        .list();
  }

  /** The held jobs in the order of their turns, without those that are paused or put off. */
  public List<Long> line(String workflow, Instant now, int most) {
    return sql.createQuery(IN_LINE + " limit :most")
        .bind("workflow", workflow)
        .bind("now", now)
        .bind("most", most)
        .map(NUMBER)
        .list();
  }

  public Optional<Long> next(String workflow, Instant now) {
    return line(workflow, now, 1).stream().findFirst();
  }

  /** Whether a backfilled job has been released and has not stopped, or is in line for that. */
  public boolean isUnderWay(String workflow, Instant now) {
    return next(workflow, now).isPresent()
        || sql.createQuery(
                """
                select job_id from backfills join jobs on jobs.id = job_id
                where backfills.workflow = :workflow and held = 0
                  and (finished_at is null or owner is not null)
                limit 1
                """)
            .bind("workflow", workflow)
            .map(NUMBER)
            .findFirst()
            .isPresent();
  }

  /** The backfilled jobs that have yet to start, by their occurrence. */
  public Map<Instant, Long> unstarted(String workflow) {
    return sql
        .createQuery(
            """
            select occurrence, job_id from backfills join jobs on jobs.id = job_id
            where backfills.workflow = :workflow and finished_at is null and standing = 'new'
            """)
        .bind("workflow", workflow)
        .map((row, context) -> Map.entry(instant(row, "occurrence"), row.getLong("job_id")))
        .list()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Math::min));
  }

  /** The occurrences in a range, both ends included, whose stored job is done or unfinished. */
  public List<Instant> doneOrUnfinished(String workflow, Instant from, Instant to) {
    return sql.createQuery(
            """
            select scheduled_for from jobs
            where workflow = :workflow and scheduled_for between :first and :last
              and state not in ('failed', 'aborted')
            """)
        .bind("workflow", workflow)
        .bind("first", from)
        .bind("last", to)
        .map((row, context) -> instant(row, "scheduled_for"))
        .list();
  }

  /** The occurrences after that time for which a backfill has created a job. */
  public Set<Instant> occurrencesAfter(String workflow, Instant time) {
    return Set.copyOf(
        sql.createQuery(
                "select occurrence from backfills where workflow = :workflow and occurrence >"
                    + " :time")
            .bind("workflow", workflow)
            .bind("time", time)
            .map((row, context) -> instant(row, "occurrence"))
            .list());
  }
}
