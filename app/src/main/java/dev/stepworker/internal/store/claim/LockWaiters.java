package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.sql.Batches;
import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import java.util.List;
import java.util.Map;

/**
 * The jobs that are parked because one of their locks is full. A parked job has one more blocker,
 * so it is in no ready group and costs a claim nothing. It remembers the group that it came from.
 */
public final class LockWaiters {
  /** Finds each group that has waiters with one seek, as {@link ReadyQueue#ALL} does. */
  public static final String GROUPS =
      """
      with recursive found (lane) as (
        select (select awaited_lane from jobs where awaited_lock = :name order by awaited_lane desc limit 1)
        union all
        select (select awaited_lane from jobs where awaited_lock = :name and awaited_lane < found.lane
          order by awaited_lane desc limit 1)
        from found where found.lane is not null)
      select lane from found where lane is not null
      """;

  private static final String UNPARK =
      "update jobs set blockers = blockers - 1, awaited_lock = null, awaited_lane = null where ";

  private final Sql sql;

  public LockWaiters(Sql sql) {
    this.sql = sql;
  }

  /** Parks each of these ready jobs, by id, to wait for the lock that is given for it. */
  public void park(Map<Long, String> awaited) {
    Batches.each(
        awaited.entrySet().stream().map(job -> Batches.row(job.getKey(), job.getValue())),
        batch -> {
          Parameters given = new Parameters();
          sql.createUpdate(
                  """
                  update jobs set blockers = blockers + 1, awaited_lock = column2, awaited_lane = lane
                  from (values %s) as given where id = column1 and coalesce(lane, '') <> ''
                  """
                      .formatted(given.addRows(batch, List.of("", ""))))
              .bindMap(given.values())
              .execute();
        });
  }

  /** The keys of the ready groups whose jobs wait for this lock. */
  public List<String> groups(String name) {
    return sql.createQuery(GROUPS).bind("name", name).map(TEXT).list();
  }

  /** Makes ready the first of a group's waiters that match. */
  public void wake(String name, String group, JobScope scope, int most) {
    wake(name, group, scope.sql(), most);
  }

  /** The same among the descendants of one job. */
  public void wakeBelow(long ancestor, String name, String group, JobScope scope, int most) {
    wake(name, group, scope.sql().amongDescendantsOf(ancestor), most);
  }

  private void wake(String name, String group, JobFilterSql where, int most) {
    String first = "(select id from (" + firstSql(where) + sql.forUpdate() + ") as first)";
    sql.createUpdate(UNPARK + "id " + sql.inOnce(first))
        .bindMap(where.values())
        .bind("name", name)
        .bind("group", group)
        .bind("most", most)
        .execute();
  }

  public static String firstSql(JobFilterSql where) {
    return "select id from jobs where "
        + where.sql()
        + " and "
        + where.column("awaited_lock")
        + " = :name and awaited_lane = :group order by "
        + ReadyQueue.ORDER
        + " limit (select :most)";
  }

  /**
   * Call it when a job ends, or a person changes it. The job may have held its locks, or have been
   * the waiter that was woken for them, so the next claim looks at both the job and its locks anew.
   */
  public void reconsider(JobRow job) {
    if (!job.locks().isEmpty() && job.blockers() > 0) {
      sql.createUpdate(UNPARK + "id = :id and awaited_lock is not null")
          .bind("id", job.id())
          .execute();
    }
    new FreedLocks(sql).add(job.locks());
  }
}
