package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Loops' frozen items, and the items that failed. */
public final class LoopItems {
  /** Items on a line each, and the number of the first, counted from 1. */
  public record Page(long first, String lines) {}

  /** A failed item, as JSON, with its error. */
  public record Failed(String step, long number, String item, String error) {}

  public static final String PAGE =
      "select first_item, content from item_pages where job_id = ? and first_item <= ? order by"
          + " first_item desc limit 1";

  /** Items can be 1 MiB each. */
  private static final int FAILED_AT_ONCE = 50;

  /** A statement takes only so many values. */
  private static final int JOBS_AT_ONCE = 1000;

  private final Sql sql;

  public LoopItems(Sql sql) {
    this.sql = sql;
  }

  public void addPage(long jobId, Page page) {
    sql.update(
        "insert into item_pages (job_id, first_item, content) values (?, ?, ?)",
        jobId,
        page.first(),
        page.lines());
  }

  /** The page that holds this item. */
  public Optional<Page> page(long jobId, long number) {
    return sql.first(PAGE, row -> new Page(row.getLong(1), row.getString(2)), jobId, number);
  }

  public void dropPages(long jobId) {
    sql.update("delete from item_pages where job_id = ?", jobId);
  }

  public void addFailed(long jobId, Failed failed) {
    sql.update(
        """
        insert into failed_items (job_id, step, number, item, error) values (?, ?, ?, ?, ?)
        on conflict (job_id, step, number) do update set error = excluded.error
        """,
        jobId,
        failed.step(),
        failed.number(),
        failed.item(),
        failed.error());
  }

  public void removeFailed(long jobId, String step, long number) {
    sql.update(
        "delete from failed_items where job_id = ? and step = ? and number = ?",
        jobId,
        step,
        number);
  }

  public void dropFailed(long jobId, String step) {
    sql.update("delete from failed_items where job_id = ? and step = ?", jobId, step);
  }

  /** Some of the failed items of one step that come after that number. */
  public List<Failed> failedAfter(long jobId, String step, long number) {
    return sql.list(
        "select number, item, error from failed_items where job_id = ? and step = ? and number > ?"
            + " order by number limit ?",
        row -> new Failed(step, row.getLong(1), row.getString(2), row.getString(3)),
        jobId,
        step,
        number,
        FAILED_AT_ONCE);
  }

  /** How many items failed in all of each job's loops. Jobs with none are left out. */
  public Map<Long, Long> failedTotals(List<Long> jobIds) {
    Map<Long, Long> totals = new LinkedHashMap<>();
    for (int from = 0; from < jobIds.size(); from += JOBS_AT_ONCE) {
      List<Long> some = jobIds.subList(from, Math.min(jobIds.size(), from + JOBS_AT_ONCE));
      sql.list(
              "select job_id, count(*) from failed_items where job_id in "
                  + Sql.marks(some.size())
                  + " group by job_id",
              row -> Map.entry(row.getLong(1), row.getLong(2)),
              some.toArray())
          .forEach(entry -> totals.put(entry.getKey(), entry.getValue()));
    }
    return totals;
  }

  /** How many items failed, by the name that their step had then. */
  public Map<String, Long> failedCounts(long jobId) {
    Map<String, Long> counts = new LinkedHashMap<>();
    sql.list(
            "select step, count(*) from failed_items where job_id = ? group by step order by step",
            row -> Map.entry(row.getString(1), row.getLong(2)),
            jobId)
        .forEach(entry -> counts.put(entry.getKey(), entry.getValue()));
    return counts;
  }
}
