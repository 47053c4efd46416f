package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Parameters;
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
      "select first_item, content from item_pages where job_id = :jobId and first_item <= :number"
          + " order by first_item desc limit 1";

  /** Items can be 1 MiB each. */
  private static final int FAILED_AT_ONCE = 50;

  /** A statement takes only so many values. */
  private static final int JOBS_AT_ONCE = 1000;

  private final Sql sql;

  public LoopItems(Sql sql) {
    this.sql = sql;
  }

  public void addPage(long jobId, Page page) {
    sql.createUpdate(
            "insert into item_pages (job_id, first_item, content) values (:jobId, :first, :lines)")
        .bind("jobId", jobId)
        .bind("first", page.first())
        .bind("lines", page.lines())
        .execute();
  }

  /** The page that holds this item. */
  public Optional<Page> page(long jobId, long number) {
    return sql.createQuery(PAGE)
        .bind("jobId", jobId)
        .bind("number", number)
        .map((row, context) -> new Page(row.getLong("first_item"), row.getString("content")))
        .findFirst();
  }

  public void dropPages(long jobId) {
    sql.createUpdate("delete from item_pages where job_id = :jobId").bind("jobId", jobId).execute();
  }

  public void addFailed(long jobId, Failed failed) {
    sql.createUpdate(
            """
            insert into failed_items (job_id, step, number, item, error) values (:jobId, :step, :number, :item, :error)
            on conflict (job_id, step, number) do update set error = excluded.error
            """)
        .bind("jobId", jobId)
        .bind("step", failed.step())
        .bind("number", failed.number())
        .bind("item", failed.item())
        .bind("error", failed.error())
        .execute();
  }

  public void removeFailed(long jobId, String step, long number) {
    sql.createUpdate(
            "delete from failed_items where job_id = :jobId and step = :step and number = :number")
        .bind("jobId", jobId)
        .bind("step", step)
        .bind("number", number)
        .execute();
  }

  public void dropFailed(long jobId, String step) {
    sql.createUpdate("delete from failed_items where job_id = :jobId and step = :step")
        .bind("jobId", jobId)
        .bind("step", step)
        .execute();
  }

  /** Some of the failed items of one step that come after that number. */
  public List<Failed> failedAfter(long jobId, String step, long number) {
    return sql.createQuery(
            "select number, item, error from failed_items where job_id = :jobId and step = :step"
                + " and number > :number order by number limit :most")
        .bind("jobId", jobId)
        .bind("step", step)
        .bind("number", number)
        .bind("most", FAILED_AT_ONCE)
        .map(
            (row, context) ->
                new Failed(
                    step, row.getLong("number"), row.getString("item"), row.getString("error")))
        .list();
  }

  /** How many items failed in all of each job's loops. Jobs with none are left out. */
  public Map<Long, Long> failedTotals(List<Long> jobIds) {
    Map<Long, Long> totals = new LinkedHashMap<>();
    for (int from = 0; from < jobIds.size(); from += JOBS_AT_ONCE) {
      List<Long> some = jobIds.subList(from, Math.min(jobIds.size(), from + JOBS_AT_ONCE));
      Parameters ids = new Parameters();
      sql.createQuery(
              "select job_id, count(*) as total from failed_items where job_id in "
                  + ids.addList(some)
                  + " group by job_id")
          .bindMap(ids.values())
          .map((row, context) -> Map.entry(row.getLong("job_id"), row.getLong("total")))
          .forEach(entry -> totals.put(entry.getKey(), entry.getValue()));
    }
    return totals;
  }

  /** How many items failed, by the name that their step had then. */
  public Map<String, Long> failedCounts(long jobId) {
    Map<String, Long> counts = new LinkedHashMap<>();
    sql.createQuery(
            "select step, count(*) as total from failed_items where job_id = :jobId group by step"
                + " order by step")
        .bind("jobId", jobId)
        .map((row, context) -> Map.entry(row.getString("step"), row.getLong("total")))
        .forEach(entry -> counts.put(entry.getKey(), entry.getValue()));
    return counts;
  }
}
