package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.LogPage;
import java.util.List;

/** Jobs' logs. Each keeps its first and last {@link #KEPT} bytes, to the nearest chunk. */
public final class JobLogs {
  public static final long KEPT = 5 << 20;

  /** Text, its size as UTF-8, and how many bytes were dropped just before it. */
  public record Chunk(long skipped, String text, int bytes) {}

  private record Stored(long start, long end, String text) {}

  private final Sql sql;

  public JobLogs(Sql sql) {
    this.sql = sql;
  }

  public void append(long jobId, List<Chunk> chunks) {
    long end =
        sql.createQuery(
                "select end_at from logs where job_id = :jobId order by start_at desc limit 1")
            .bind("jobId", jobId)
            .map(NUMBER)
            .findFirst()
            .orElse(0L);
    for (Chunk chunk : chunks) {
      long start = end + chunk.skipped();
      end = start + chunk.bytes();
      sql.createUpdate(
              "insert into logs (job_id, start_at, end_at, content) values (:jobId, :start, :end,"
                  + " :text)")
          .bind("jobId", jobId)
          .bind("start", start)
          .bind("end", end)
          .bind("text", chunk.text())
          .execute();
    }
    if (end > 2 * KEPT) {
      sql.createUpdate(
              "delete from logs where job_id = :jobId and start_at >= :headEnd and start_at <"
                  + " :tailStart and end_at <= :tailStart")
          .bind("jobId", jobId)
          .bind("headEnd", KEPT)
          .bind("tailStart", end - KEPT)
          .execute();
    }
  }

  /**
   * The position from which to read the log's last {@code bytes}, rounded down to a chunk's start.
   */
  public long position(long jobId, long bytes) {
    long end =
        sql.createQuery(
                "select end_at from logs where job_id = :jobId order by start_at desc limit 1")
            .bind("jobId", jobId)
            .map(NUMBER)
            .findFirst()
            .orElse(0L);
    return sql.createQuery(
            "select start_at from logs where job_id = :jobId and start_at <= :position order by"
                + " start_at desc limit 1")
        .bind("jobId", jobId)
        .bind("position", end - bytes)
        .map(NUMBER)
        .findFirst()
        .orElse(0L);
  }

  public LogPage read(long jobId, long position) {
    StringBuilder text = new StringBuilder();
    long next = position;
    for (Stored chunk :
        sql.createQuery(
                "select start_at, end_at, content from logs where job_id = :jobId and start_at >="
                    + " :position order by start_at limit 64")
            .bind("jobId", jobId)
            .bind("position", position)
            .map(
                (row, context) ->
                    new Stored(
                        row.getLong("start_at"), row.getLong("end_at"), row.getString("content")))
            .list()) {
      if (chunk.start() > next) {
        text.append("\n[... ")
            .append(chunk.start() - next)
            .append(" bytes cut: a log keeps its first and last 5 MiB ...]\n");
      }
      text.append(chunk.text());
      next = chunk.end();
    }
    return new LogPage(text.toString(), next);
  }
}
