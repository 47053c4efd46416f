package dev.stepworker.internal.store.history;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Parameters;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;

/**
 * The short form of finished jobs that are gone. A job is copied here only as it is removed, so
 * finishing one costs nothing.
 */
public final class PastRuns {
  private static final String NEWEST_FIRST = "order by finished_at desc, id desc";

  /** The runs that are too old to keep. The last success stays, since a metric gives its time. */
  private static final String SURPLUS =
      """
      from past_runs where workflow = :workflow and (finished_at, id) <= (:end, :id) and id <> coalesce((
        select id from past_runs where workflow = :workflow and %s %s limit 1), 0)
      """
          .formatted(RunKind.SUCCEEDED.inPastRuns, NEWEST_FIRST);

  private final Sql sql;

  public PastRuns(Sql sql) {
    this.sql = sql;
  }

  /** Copies those of the jobs that are finished. Delete them in the same transaction. */
  public void keep(List<Long> jobIds) {
    Parameters values = new Parameters();
    List<String> workflows =
        sql.createQuery(
                """
                insert into past_runs (%s) select %s from jobs where id in %s and finished_at is not null
                on conflict do nothing returning workflow
                """
                    .formatted(RunColumns.OF_PAST_RUN, RunColumns.OF_JOB, values.addList(jobIds)))
            .bindMap(values.values())
            .map(TEXT)
            .list();
    // In order, so that two ticks which prune at once do not deadlock.
    new TreeSet<>(workflows).forEach(this::trim);
  }

  private void trim(String workflow) {
    sql.createQuery(
            "select finished_at, id from past_runs where workflow = :workflow "
                + NEWEST_FIRST
                + " limit 1 offset :kept")
        .bind("workflow", workflow)
        .bind("kept", WorkflowHistory.RUNS_KEPT)
        .map((row, context) -> Map.of("end", row.getLong(1), "id", row.getLong(2)))
        .findFirst()
        .ifPresent(newestSurplus -> drop(workflow, newestSurplus));
  }

  private void drop(String workflow, Map<String, Long> newestSurplus) {
    sql.createUpdate(
            """
            insert into history_limits (workflow, dropped_through)
            select workflow, max(scheduled_for) %s and state = 'done' and scheduled_for is not null
            group by workflow
            on conflict (workflow) do update set dropped_through = excluded.dropped_through
              where excluded.dropped_through > history_limits.dropped_through
            """
                .formatted(SURPLUS))
        .bind("workflow", workflow)
        .bindMap(newestSurplus)
        .execute();
    sql.createUpdate("delete " + SURPLUS)
        .bind("workflow", workflow)
        .bindMap(newestSurplus)
        .execute();
  }

  public List<Run> newest(String workflow, RunKind kind, int most) {
    return sql.createQuery(newestSql(kind))
        .bind("workflow", workflow)
        .bind("most", most)
        .map((row, context) -> RunColumns.read(row, false))
        .list();
  }

  public static String newestSql(RunKind kind) {
    return "select %s from past_runs where workflow = :workflow and %s %s limit :most"
        .formatted(RunColumns.OF_PAST_RUN, kind.inPastRuns, NEWEST_FIRST);
  }

  /** The occurrences from one time to another, both included, that have a past run that is done. */
  public List<Instant> doneOccurrences(String workflow, Instant from, Instant to) {
    return sql.createQuery(
            """
            select scheduled_for from past_runs
            where workflow = :workflow and state = 'done' and scheduled_for between :from and :to
            """)
        .bind("workflow", workflow)
        .bind("from", from)
        .bind("to", to)
        .map((row, context) -> Instant.ofEpochMilli(row.getLong(1)))
        .list();
  }

  /** The latest occurrence that may have had a done run of which nothing is stored any more. */
  public Optional<Instant> droppedThrough(String workflow) {
    return sql.createQuery("select dropped_through from history_limits where workflow = :workflow")
        .bind("workflow", workflow)
        .map(NUMBER)
        .findFirst()
        .map(Instant::ofEpochMilli);
  }

  /** The workflows that have past runs, by name. */
  public List<String> workflows() {
    return sql.distinct("past_runs", "workflow", "1 = 1");
  }

  public void forget(String workflow) {
    for (String table : List.of("past_runs", "history_limits")) {
      sql.createUpdate("delete from " + table + " where workflow = :workflow")
          .bind("workflow", workflow)
          .execute();
    }
  }
}
