package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Sql;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The parts of a call's work that are done, so that its next attempt can leave them out. */
public final class CallParts {
  private final Sql sql;

  public CallParts(Sql sql) {
    this.sql = sql;
  }

  /** The names are one line each, and new to this call. */
  public void add(long jobId, String callKey, List<String> names) {
    sql.createUpdate(
            """
            insert into call_parts (job_id, call_key, names) values (:jobId, :callKey, :names)
            on conflict (job_id, call_key) do update set names = call_parts.names || excluded.names
            """)
        .bind("jobId", jobId)
        .bind("callKey", callKey)
        .bind("names", names.stream().map(name -> name + "\n").collect(Collectors.joining()))
        .execute();
  }

  public Set<String> done(long jobId, String callKey) {
    return sql.createQuery(
            "select names from call_parts where job_id = :jobId and call_key = :callKey")
        .bind("jobId", jobId)
        .bind("callKey", callKey)
        .map(TEXT)
        .findFirst()
        .orElse("")
        .lines()
        .collect(Collectors.toSet());
  }
}
