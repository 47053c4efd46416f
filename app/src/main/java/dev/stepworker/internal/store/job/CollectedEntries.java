package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Sql;
import java.util.List;

/**
 * What loops' items have set, for {@code collect}. The rows stay, so that running failed items
 * again can replace theirs.
 */
public final class CollectedEntries {
  private final Sql sql;

  public CollectedEntries(Sql sql) {
    this.sql = sql;
  }

  public void put(long jobId, String step, long number, String entry) {
    sql.createUpdate(
            """
            insert into collected_items (job_id, step, number, entry) values (:jobId, :step, :number, :entry)
            on conflict (job_id, step, number) do update set entry = excluded.entry
            """)
        .bind("jobId", jobId)
        .bind("step", step)
        .bind("number", number)
        .bind("entry", entry)
        .execute();
  }

  public void remove(long jobId, String step, long number) {
    sql.createUpdate(
            "delete from collected_items where job_id = :jobId and step = :step and number ="
                + " :number")
        .bind("jobId", jobId)
        .bind("step", step)
        .bind("number", number)
        .execute();
  }

  public void drop(long jobId, String step) {
    sql.createUpdate("delete from collected_items where job_id = :jobId and step = :step")
        .bind("jobId", jobId)
        .bind("step", step)
        .execute();
  }

  /** As JSON, in the order of the items. */
  public List<String> all(long jobId, String step) {
    return sql.createQuery(
            "select entry from collected_items where job_id = :jobId and step = :step order by"
                + " number")
        .bind("jobId", jobId)
        .bind("step", step)
        .map(TEXT)
        .list();
  }
}
