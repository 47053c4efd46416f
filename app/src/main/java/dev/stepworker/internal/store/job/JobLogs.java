package dev.stepworker.internal.store.job;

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
        sql.number(
            "select end_at from logs where job_id = ? order by start_at desc limit 1", jobId);
    for (Chunk chunk : chunks) {
      long start = end + chunk.skipped();
      end = start + chunk.bytes();
      sql.update(
          "insert into logs (job_id, start_at, end_at, content) values (?, ?, ?, ?)",
          jobId,
          start,
          end,
          chunk.text());
    }
    if (end > 2 * KEPT) {
      sql.update(
          "delete from logs where job_id = ? and start_at >= ? and start_at < ? and end_at <= ?",
          jobId,
          KEPT,
          end - KEPT,
          end - KEPT);
    }
  }

  /** Where the chunk begins that holds the last so many bytes' first. */
  public long position(long jobId, long bytes) {
    long end =
        sql.number(
            "select end_at from logs where job_id = ? order by start_at desc limit 1", jobId);
    return sql.number(
        "select start_at from logs where job_id = ? and start_at <= ? order by start_at desc limit"
            + " 1",
        jobId,
        end - bytes);
  }

  public LogPage read(long jobId, long position) {
    StringBuilder text = new StringBuilder();
    long next = position;
    for (Stored chunk :
        sql.list(
            "select start_at, end_at, content from logs where job_id = ? and start_at >= ? order by"
                + " start_at limit 64",
            row -> new Stored(row.getLong(1), row.getLong(2), row.getString(3)),
            jobId,
            position)) {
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
