package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.flag;
import static dev.stepworker.internal.store.sql.Columns.instant;

import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * How many jobs of each workflow have failed in a row. A workflow whose last job succeeded has no
 * row, so that its next success has nothing to write. A transaction keeps one instance.
 */
public final class FailureStreaks {
  /**
   * A workflow's failures since its last success.
   *
   * @param since when the first of them ended
   * @param announced whether it has had its {@code workflow.failing}
   * @param told whether it has had its message, which comes later if {@code notify} was added since
   */
  public record Streak(long failures, Instant since, boolean announced, boolean told) {}

  /** The condition that any workflow has a streak. */
  public static final String ANY = "exists (select 1 from failure_streaks)";

  private static final String COLUMNS = "failures, since, announced, told";
  private static final BoundSql WORKFLOWS =
      new BoundSql("select workflow from failure_streaks", List.of());

  private final Sql sql;

  /** Never loses a name, since the part of the transaction that ended a streak may be undone. */
  private @Nullable Set<String> mayHaveStreak;

  public FailureStreaks(Sql sql) {
    this.sql = sql;
  }

  /** The failures in a row, by workflow. Those that have none are left out. */
  public Map<String, Long> all() {
    Map<String, Long> failures = new TreeMap<>();
    sql.createQuery("select workflow, failures from failure_streaks")
        .map((row, context) -> Map.entry(row.getString("workflow"), row.getLong("failures")))
        .forEach(entry -> failures.put(entry.getKey(), entry.getValue()));
    return failures;
  }

  /**
   * Whether {@link #end} could find a streak. It reads once in a transaction, and locks nothing.
   */
  public boolean mayExist(String workflow) {
    if (mayHaveStreak == null) {
      mayHaveStreak = new HashSet<>(sql.plainJdbc().list(WORKFLOWS, row -> row.getString(1)));
    }
    return mayHaveStreak.contains(workflow);
  }

  /** Spares {@link #mayExist} its read, if another statement has found {@link #ANY} false. */
  public void noneExists() {
    mayHaveStreak = new HashSet<>();
  }

  /**
   * Counts a job, unless it is the last one counted, which was resumed and has failed again. The
   * row stays locked until the transaction ends.
   */
  public Streak addFailure(String workflow, long jobId, Instant now) {
    if (mayHaveStreak != null) {
      mayHaveStreak.add(workflow);
    }
    return sql.createQuery(
"""
insert into failure_streaks (workflow, failures, since, last_job) values (:workflow, 1, :now, :jobId)
on conflict (workflow) do update set last_job = excluded.last_job,
  failures = failure_streaks.failures + case when failure_streaks.last_job = excluded.last_job then 0 else 1 end
returning
"""
                + COLUMNS)
        .bind("workflow", workflow)
        .bind("now", now)
        .bind("jobId", jobId)
        .map(FailureStreaks::read)
        .one();
  }

  public void markAnnounced(String workflow, boolean told) {
    sql.createUpdate(
            "update failure_streaks set announced = 1, told = :told where workflow = :workflow")
        .bind("told", told)
        .bind("workflow", workflow)
        .execute();
  }

  /** Removes the streak. Of two transactions that try at once, only one gets it. */
  public Optional<Streak> end(String workflow) {
    return sql.createQuery(
            "delete from failure_streaks where workflow = :workflow returning " + COLUMNS)
        .bind("workflow", workflow)
        .map(FailureStreaks::read)
        .findFirst();
  }

  private static Streak read(ResultSet row, StatementContext context) throws SQLException {
    return new Streak(
        row.getLong("failures"), instant(row, "since"), flag(row, "announced"), flag(row, "told"));
  }
}
