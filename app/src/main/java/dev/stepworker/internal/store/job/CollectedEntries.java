package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Columns;
import dev.stepworker.internal.store.sql.Sql;
import java.util.Map;
import java.util.TreeMap;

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

  /** As JSON, by the number of their item and in that order. */
  public Map<Long, String> all(long jobId, String step) {
    Map<Long, String> entries = new TreeMap<>();
    sql.createQuery(
            "select number, entry from collected_items where job_id = :jobId and step = :step")
        .bind("jobId", jobId)
        .bind("step", step)
        .map((row, context) -> Map.entry(row.getLong("number"), row.getString("entry")))
        .forEach(entry -> entries.put(entry.getKey(), entry.getValue()));
    return entries;
  }

  /** The length of all entries together. */
  public long chars(long jobId, String step) {
    return sql.createQuery(
            "select sum(length(entry)) from collected_items where job_id = :jobId and step = :step")
        .bind("jobId", jobId)
        .bind("step", step)
        .map(Columns.NUMBER)
        .one();
  }
}
