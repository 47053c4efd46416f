package dev.stepworker.internal.store.claim;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.flag;

import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.sql.Columns;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.Update;

/**
 * Finds the next jobs. The cost depends on the number of {@link ReadyGroup}s, not on the number of
 * jobs, however many of them wait.
 */
public final class ReadyQueue {
  /**
   * Finds each group's key, in the column {@code lane}, with one seek in the index. It goes
   * backwards, because PostgreSQL keeps the entries of claimed jobs at the front of each group
   * until a vacuum. For {@code max(lane)} it would read all ready jobs whenever its statistics say
   * that there are none.
   */
  public static final String ALL =
      """
      with recursive found (lane) as (
        select (select lane from jobs where lane is not null order by lane desc limit 1)
        union all
        select (select lane from jobs where lane < found.lane order by lane desc limit 1)
        from found where lane is not null)
      select lane from found where lane is not null
      """;

  public static final String DUE =
      "waits_for in ('time', 'retry', 'event') and state || '' = 'pending' and due_at <= :now";

  /** The jobs that are past their workflow's {@code give-up-after}, and that no turn will fail. */
  public static final String OVERDUE =
      "give_up_at <= :now and state || '' = 'pending' and coalesce(owner, 0) = 0 and step <> '"
          + Position.CLEAN_UP
          + "'";

  public static final String CHILD_JOB =
      "select 1 from jobs where lane = :group and ancestors is not null order by ancestors desc"
          + " limit 1";

  /** The order of a group's jobs, which is that of the indexes. */
  static final String ORDER = "rushed desc, priority desc, due_at, id";

  /**
   * A ready job, ordered with the next one first.
   *
   * @param neededLocks the locks that it must take; none if it is started, and so holds them
   */
  public record Candidate(
      long id,
      ReadyGroup group,
      boolean rushed,
      long priority,
      long dueAt,
      List<String> neededLocks,
      Holder asHolder)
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
    return sql.createQuery(ALL + "order by lane")
        .map((row, context) -> ReadyGroup.parse(row.getString("lane")))
        .list();
  }

  /** The first jobs of a group that match, and that have not had their turn from this owner. */
  public List<Candidate> first(ReadyGroup group, JobScope scope, long owner, int most) {
    JobFilterSql where = scope.sql();
    return read(
        sql.createQuery(firstSql(where) + sql.skipLocked()).bindMap(where.values()),
        group,
        owner,
        most);
  }

  /** The same among the descendants of one job. */
  public List<Candidate> firstBelow(
      long ancestor, ReadyGroup group, JobScope scope, long owner, int most) {
    JobFilterSql where = scope.sql().amongDescendantsOf(ancestor);
    return read(
        sql.createQuery(firstSql(where) + sql.skipLocked()).bindMap(where.values()),
        group,
        owner,
        most);
  }

  /** Whether any of a group's jobs has a parent. */
  public boolean hasChildJob(ReadyGroup group) {
    return sql.createQuery(CHILD_JOB)
        .bind("group", group.key())
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }

  private static List<Candidate> read(Query query, ReadyGroup group, long owner, int most) {
    return query
        .bind("group", group.key())
        .bind("owner", owner)
        .bind("most", most)
        .map(
            (row, context) ->
                new Candidate(
                    row.getLong("id"),
                    group,
                    flag(row, "rushed"),
                    row.getLong("priority"),
                    row.getLong("due_at"),
                    group.startState() == StartState.STARTED
                        ? List.of()
                        : row.getString("locks").lines().toList(),
                    Holder.read(row)))
        .list();
  }

  /**
   * The limit is a subquery, because PostgreSQL would plan each claim anew if it could see the
   * number.
   */
  public static String firstSql(JobFilterSql where) {
    return "select "
        + Holder.COLUMNS
        + ", rushed, priority, due_at, locks from jobs where "
        + where.sql()
        + " and "
        + where.column("lane")
        + " = :group and coalesce(last_owner, 0) <> :owner order by "
        + ORDER
        + " limit (select :most)";
  }

  /** Makes ready the jobs whose time has come. */
  public void wake(Instant now) {
    makeReady(DUE).bind("now", now).execute();
  }

  /** Whether {@link #wake} has something to do, or {@link #overdue} would find a job. */
  public boolean hasDue(JobScope scope, Instant now) {
    JobFilterSql where = scope.sql();
    return sql.createQuery(
            "select 1 from jobs where "
                + DUE
                + " union all select 1 from jobs where "
                + where.sql()
                + " and "
                + OVERDUE
                + " limit 1")
        .bindMap(where.values())
        .bind("now", now)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }

  /** When the first wait for a time, a retry or an event is over. */
  public Optional<Instant> firstDue() {
    String first =
        "select min(due_at) as due_at from jobs where waits_for = '%s' and state || '' = 'pending'";
    String each =
        Stream.of("time", "retry", "event")
            .map(first::formatted)
            .collect(Collectors.joining(" union all "));
    return sql.createQuery(
            "select due_at from (" + each + ") as firsts where due_at is not null order by due_at")
        .map((row, context) -> Columns.instant(row, "due_at"))
        .findFirst();
  }

  /**
   * By workflow, the first time up to {@code end} at which a matching job's sleep or retry is due.
   */
  public Map<String, Instant> firstDueBy(JobScope scope, Instant end) {
    JobFilterSql where = scope.sql();
    Map<String, Instant> times = new HashMap<>();
    // The || '' keeps the database from grouping by an index of all jobs.
    sql.createQuery(
            "select workflow || '' as name, min(due_at) as due_at from jobs where "
                + where.sql()
                + " and waits_for in ('time', 'retry') and state || '' = 'pending' and due_at <="
                + " :end group by 1")
        .bindMap(where.values())
        .bind("end", end)
        .map((row, context) -> Map.entry(row.getString("name"), Columns.instant(row, "due_at")))
        .forEach(entry -> times.put(entry.getKey(), entry.getValue()));
    return times;
  }

  /** The {@link #OVERDUE} jobs that match. In a transaction that writes, they then stay so. */
  public List<JobRow> overdue(JobScope scope, Instant now, int most) {
    JobFilterSql where = scope.sql();
    return sql.createQuery(
            "select "
                + JobRow.COLUMNS
                + " from jobs where "
                + where.sql()
                + " and "
                + OVERDUE
                + " order by give_up_at limit :most"
                + sql.skipLocked())
        .bindMap(where.values())
        .bind("now", now)
        .bind("most", most)
        .map(JobRow.MAPPER)
        .list();
  }

  /** Makes ready the jobs that match and wait for a tick to start. */
  public void startTick(JobScope scope) {
    JobFilterSql where = scope.sql();
    makeReady(awaitsTick(where) + (scope.wakesStalled() ? "" : " and reason is null"))
        .bindMap(where.values())
        .execute();
  }

  public static String awaitsTick(JobFilterSql where) {
    return where.sql() + " and waits_for = 'tick' and state || '' = 'pending'";
  }

  /** Skips locked rows, which are being woken by another tick, or changed by a person. */
  private Update makeReady(String condition) {
    return sql.createUpdate(
        "update jobs set waits_for = null where id in (select id from jobs where "
            + condition
            + sql.skipLocked()
            + ")");
  }

  /**
   * Lets a tick that is under way take the matching jobs that would otherwise need another tick.
   * Gives whether there were any.
   */
  public boolean reopen(JobScope scope, long owner, boolean stalledToo) {
    JobFilterSql where = scope.sql();
    return sql.createUpdate(
                "update jobs set waits_for = nullif(waits_for, 'tick'), last_owner = null where id"
                    + " in (select id from jobs where "
                    + closedTo(where, stalledToo)
                    + sql.skipLocked()
                    + ")")
            .bindMap(where.values())
            .bind("owner", owner)
            .execute()
        > 0;
  }

  /** Whether {@link #reopen} has something to do. */
  public boolean canReopen(JobScope scope, long owner, boolean stalledToo) {
    JobFilterSql where = scope.sql();
    return sql.createQuery("select 1 from jobs where " + closedTo(where, stalledToo) + " limit 1")
        .bindMap(where.values())
        .bind("owner", owner)
        .map(NUMBER)
        .findFirst()
        .isPresent();
  }

  /** A job that waits for a tick is stalled if it has a reason, such as "not yet". */
  private static String closedTo(JobFilterSql where, boolean stalledToo) {
    return where.sql()
        + " and state || '' = 'pending' and coalesce(owner, 0) = 0 and case when waits_for = 'tick'"
        + " then "
        + (stalledToo ? "1 = 1" : "reason is null")
        + " else last_owner = :owner end";
  }

  /** Lets the owner that gave this job its last turn give it another. */
  public void allowAnotherTurn(long id) {
    sql.createUpdate("update jobs set last_owner = null where id = :id and owner is null")
        .bind("id", id)
        .execute();
  }
}
