package dev.stepworker.internal.store.history;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory.Run;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.StatementContext;

/** The queries on the table of jobs that a {@link RunSearch} is made of. */
public final class RecentJobs {
  public static final String STARTED =
      "select "
          + RunColumns.OF_JOB
          + " from jobs where workflow = :workflow and standing = 'started' limit :most";

  public static final String FAILED_SINCE =
      """
      select workflow, count(*) as total from (
        select workflow from jobs where state = 'failed' and finished_at >= :since
        order by finished_at desc limit :most) as failed
      group by workflow
      """;

  private final Sql sql;

  RecentJobs(Sql sql) {
    this.sql = sql;
  }

  /** The workflows that have jobs, by name. */
  List<String> workflows() {
    return sql.distinct("jobs", "workflow", "1 = 1");
  }

  /** The newest runs in a window: so many of the workflow's jobs that come below an id. */
  List<Run> inWindow(String workflow, long below, int window, RunKind kind, int most) {
    return runs(
        sql.createQuery(windowSql(kind, sql.isPostgres()))
            .bind("workflow", workflow)
            .bind("below", below)
            .bind("window", window)
            .bind("most", most));
  }

  public static String windowSql(RunKind kind, boolean postgres) {
    return """
    select %s from (
      select * from (select %s, standing%s limit :window) as jobs where %s
      order by coalesce(finished_at, started_at) desc nulls first, id desc limit :most) as jobs
    """
        .formatted(RunColumns.OF_JOB, RunColumns.SHARED, below(postgres), kind.inJobs);
  }

  /** The lowest id in that window. Empty if the workflow's jobs end before the window does. */
  Optional<Long> endOfWindow(String workflow, long below, int window) {
    return sql.createQuery(endOfWindowSql(sql.isPostgres()))
        .bind("workflow", workflow)
        .bind("below", below)
        .bind("window", window)
        .map(NUMBER)
        .findFirst();
  }

  public static String endOfWindowSql(boolean postgres) {
    return "select id" + below(postgres) + " limit 1 offset :window - 1";
  }

  /**
   * Given {@code workflow = :workflow}, PostgreSQL may walk through the ids of all workflows, but
   * only the workflow's index can answer a range of both columns. SQLite cannot seek by such a
   * range.
   */
  private static String below(boolean postgres) {
    return " from jobs where "
        + (postgres
            ? "(workflow, id) < (:workflow, :below) and workflow >= :workflow"
            : "workflow = :workflow and id < :below")
        + " order by workflow desc, id desc";
  }

  /** The lowest id of the workflow's jobs, or of its unfinished ones. */
  Optional<Long> first(String workflow, boolean unfinished) {
    return sql.createQuery(firstSql(unfinished)).bind("workflow", workflow).map(NUMBER).findFirst();
  }

  public static String firstSql(boolean unfinished) {
    return "select id from jobs where workflow between :workflow and :workflow"
        + (unfinished ? " and finished_at is null" : "")
        + " order by workflow, id limit 1";
  }

  /** Some of the workflow's jobs that have started and are unfinished. */
  List<Run> started(String workflow, int most) {
    return runs(sql.createQuery(STARTED).bind("workflow", workflow).bind("most", most));
  }

  /** The jobs in a range of ids that finished last in this state, each with its workflow. */
  List<Map.Entry<String, Run>> lastFinished(
      Collection<String> workflows, long from, long below, JobState state, RunKind kind, int most) {
    Parameters names = new Parameters();
    return sql.createQuery(lastFinishedSql(names.addList(workflows), kind))
        .bindMap(names.values())
        .bind("state", state)
        .bind("from", from)
        .bind("below", below)
        .bind("most", most)
        .map(RecentJobs::withWorkflow)
        .list();
  }

  public static String lastFinishedSql(String workflows, RunKind kind) {
    return """
    select %s from jobs
    where state = :state and id >= :from and id < :below and workflow || '' in %s%s
    order by finished_at desc, id desc limit :most
    """
        .formatted(
            RunColumns.OF_JOB, workflows, kind == RunKind.SUCCEEDED ? " and " + kind.inJobs : "");
  }

  /** Each workflow's newest runs among the {@code window} jobs that last ended in this state. */
  List<Map.Entry<String, Run>> latelyFinished(JobState state, int window, RunKind kind, int most) {
    return sql.createQuery(latelyFinishedSql(kind))
        .bind("state", state)
        .bind("window", window)
        .bind("most", most)
        .map(RecentJobs::withWorkflow)
        .list();
  }

  public static String latelyFinishedSql(RunKind kind) {
    return """
    select %s from (
      select *, row_number() over (partition by workflow order by finished_at desc, id desc) as place
      from (select %s, standing from jobs where state = :state
        order by finished_at desc, id desc limit :window) as jobs
      where %s) as jobs
    where place <= :most
    """
        .formatted(RunColumns.OF_JOB, RunColumns.SHARED, kind.inJobs);
  }

  /** Counts, by workflow, up to {@code most} of the jobs that have failed since that time. */
  Map<String, Long> failedSince(Instant time, int most) {
    return sql.createQuery(FAILED_SINCE)
        .bind("since", time)
        .bind("most", most)
        .map((row, context) -> Map.entry(row.getString("workflow"), row.getLong("total")))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static Map.Entry<String, Run> withWorkflow(ResultSet row, StatementContext context)
      throws SQLException {
    return Map.entry(row.getString("workflow"), RunColumns.read(row, true));
  }

  private static List<Run> runs(Query query) {
    return query.map((row, context) -> RunColumns.read(row, true)).list();
  }
}
