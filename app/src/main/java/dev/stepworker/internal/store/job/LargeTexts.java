package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a job's data, input and event out of its row when they are large, since SQLite writes the
 * whole row at each checkpoint. The column then holds the text's name here, which no JSON object
 * could be mistaken for.
 */
public final class LargeTexts {
  /** The data that the job was created with, which is also its data until that changes. */
  public static final String INPUT = "@input";

  public static final String DATA = "@data";
  static final String EVENT = "@event";

  private static final int LONGEST_IN_ROW = 4000;

  private final Sql sql;

  public LargeTexts(Sql sql) {
    this.sql = sql;
  }

  /** The expression that reads such a column of {@code jobs}, wherever its text is. */
  static String read(String column) {
    return "case when "
        + column
        + " in ('@input', '@data', '@event') then (select content from large_texts where job_id ="
        + " jobs.id and name = jobs."
        + column
        + ") else "
        + column
        + " end";
  }

  public static boolean isLarge(@Nullable String text) {
    return text != null && text.length() > LONGEST_IN_ROW;
  }

  /** What to write into the job's row. Call {@link #keep} in the same transaction. */
  public static @Nullable String inRow(String name, @Nullable String text) {
    return isLarge(text) ? name : text;
  }

  /** Stores the text if it is large. */
  public void keep(long jobId, String name, @Nullable String text) {
    if (isLarge(text)) {
      sql.createUpdate(
              "insert into large_texts (job_id, name, content) values (:jobId, :name, :text) on"
                  + " conflict (job_id, name) do update set content = excluded.content")
          .bind("jobId", jobId)
          .bind("name", name)
          .bind("text", text)
          .execute();
    }
  }
}
