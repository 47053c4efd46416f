package dev.stepworker.internal.store.claim;

import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.util.List;

/**
 * Finds the next jobs. The cost depends on the number of lanes, not on the number of jobs, however
 * many of them wait.
 */
public final class ReadyQueue {
  /**
   * Skips along the index from one lane to the next. It goes backwards, since until a vacuum
   * PostgreSQL keeps the entries of claimed jobs at each lane's front.
   */
  public static final String ALL =
      """
      with recursive lanes (lane) as (
        select max(lane) from jobs where lane is not null
        union all
        select (select max(lane) from jobs where lane < lanes.lane) from lanes where lane is not null)
      select lane from lanes where lane is not null
      """;

  public static final String DUE =
      "waits_for in ('time', 'retry', 'event') and state || '' = 'pending' and due_at <= ?";

  /** A ready job, ordered with the next one first. */
  public record Candidate(long id, ReadyGroup group, boolean rushed, long priority, long dueAt)
      implements Comparable<Candidate> {
    /** Whether it comes first however long either has waited. */
    public boolean outranks(Candidate other) {
      return rushed != other.rushed ? rushed : priority > other.priority;
    }

    @Override
    public int compareTo(Candidate other) {
      if (rushed != other.rushed || priority != other.priority) {
        return outranks(other) ? -1 : 1;
      }
      return dueAt != other.dueAt ? Long.compare(dueAt, other.dueAt) : Long.compare(id, other.id);
    }
  }

  private final Sql sql;

  public ReadyQueue(Sql sql) {
    this.sql = sql;
  }

  public List<ReadyGroup> all() {
    return sql.list(ALL + "order by lane", row -> ReadyGroup.parse(row.getString(1)));
  }

  /** The first jobs of a lane that match, and that have not had their turn from this owner. */
  public List<Candidate> first(ReadyGroup group, JobFilter filter, long owner, int most) {
    JobFilterSql where = JobFilterSql.ofFew(filter);
    return sql.list(
        firstSql(where) + sql.skipLocked(),
        row ->
            new Candidate(
                row.getLong(1), group, row.getInt(2) != 0, row.getLong(3), row.getLong(4)),
        where.with(group.key(), owner, most));
  }

  /** A limit that PostgreSQL could see would have it plan each claim anew. */
  public static String firstSql(JobFilterSql where) {
    return "select id, rushed, priority, due_at from jobs where "
        + where.sql()
        + " and lane = ? and coalesce(last_owner, 0) <> ? order by rushed desc, priority desc,"
        + " due_at, id limit (select ?)";
  }

  /** Makes ready the jobs whose time has come. */
  public void wake(Instant now) {
    makeReady(DUE, now);
  }

  /** Whether {@link #wake} has something to do. */
  public boolean hasDue(Instant now) {
    return sql.number("select 1 from jobs where " + DUE + " limit 1", now) > 0;
  }

  /** Makes ready the jobs that match and wait for a tick to start. */
  public void startTick(JobFilter filter) {
    JobFilterSql where = JobFilterSql.ofFew(filter);
    makeReady(awaitsTick(where), where.with());
  }

  public static String awaitsTick(JobFilterSql where) {
    return where.sql() + " and waits_for = 'tick' and state || '' = 'pending'";
  }

  /** Rows that are locked are being woken by another tick, or changed by a person. */
  private void makeReady(String condition, Object... values) {
    sql.update(
        "update jobs set waits_for = null where id in (select id from jobs where "
            + condition
            + sql.skipLocked()
            + ")",
        values);
  }

  /** Lets the owner that gave this job its last turn give it another. */
  public void allowAnotherTurn(long id) {
    sql.update("update jobs set last_owner = null where id = ? and owner is null", id);
  }
}
