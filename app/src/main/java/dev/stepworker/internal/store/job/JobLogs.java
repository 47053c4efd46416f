package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.LogPage;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Jobs' logs. Each keeps its first and last {@link #KEPT} bytes, to the nearest chunk. */
public final class JobLogs {
  public static final long KEPT = 5 << 20;

  /** Stands for the step of a line that belongs to none, such as a hook's. */
  public static final String NO_STEP = "";

  private static final String STEPS_UNKNOWN =
      "[... release 0.1.0 wrote the start of this log, and did not record its steps ...]\n";

  /** Text of one step, its size as UTF-8, and how many bytes were dropped just before it. */
  public record Chunk(long skipped, String step, String text, int bytes) {}

  private record Stored(long start, long end, @Nullable String step, String text) {}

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
              "insert into logs (job_id, start_at, end_at, step, content) values (:jobId, :start,"
                  + " :end, :step, :text)")
          .bind("step", chunk.step())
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

  /**
   * At least the last {@code chars} of one step's text, if it has so many, from a chunk's start.
   */
  public String endOfStep(long jobId, String step, int chars) {
    List<String> newestFirst =
        sql.createQuery(
                "select content from logs where job_id = :jobId and step = :step order by start_at"
                    + " desc limit 64")
            .bind("jobId", jobId)
            .bind("step", step)
            .map(TEXT)
            .list();
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < newestFirst.size() && text.length() < chars; i++) {
      text.insert(0, newestFirst.get(i));
    }
    return text.toString();
  }

  public LogPage read(long jobId, long position) {
    return read(jobId, position, Stored::text);
  }

  /**
   * Only the text of the steps with these names. A cut is always marked, since nothing tells whose
   * text it held.
   */
  public LogPage read(long jobId, long position, Set<String> steps) {
    return read(
        jobId,
        position,
        chunk -> {
          if (chunk.step() == null) {
            return chunk.start() == 0 ? STEPS_UNKNOWN : "";
          }
          return steps.contains(chunk.step()) ? chunk.text() : "";
        });
  }

  /** Reads on until it has some text or the log ends. */
  private LogPage read(long jobId, long position, Function<Stored, String> shown) {
    StringBuilder text = new StringBuilder();
    long next = position;
    List<Stored> chunks;
    do {
      chunks = chunksFrom(jobId, next);
      for (Stored chunk : chunks) {
        if (chunk.start() > next) {
          text.append("\n[... ")
              .append(chunk.start() - next)
              .append(" bytes cut: a log keeps its first and last 5 MiB ...]\n");
        }
        text.append(shown.apply(chunk));
        next = chunk.end();
      }
    } while (text.isEmpty() && !chunks.isEmpty());
    return new LogPage(text.toString(), next);
  }

  private List<Stored> chunksFrom(long jobId, long position) {
    return sql.createQuery(
            "select start_at, end_at, step, content from logs where job_id = :jobId and start_at >="
                + " :position order by start_at limit 64")
        .bind("jobId", jobId)
        .bind("position", position)
        .map(
            (row, context) ->
                new Stored(
                    row.getLong("start_at"),
                    row.getLong("end_at"),
                    row.getString("step"),
                    row.getString("content")))
        .list();
  }

  /** The steps that have text in the job's log, in the order in which it begins. */
  public List<String> steps(long jobId) {
    return sql.createQuery(
            "select step from logs where job_id = :jobId and step <> '' group by step order by"
                + " min(start_at)")
        .bind("jobId", jobId)
        .map(TEXT)
        .list();
  }
}
