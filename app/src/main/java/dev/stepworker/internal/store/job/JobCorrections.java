package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;

/** The writes that correct the data of a job that nobody owns. Its row must be locked. */
public final class JobCorrections {
  private final Sql sql;

  public JobCorrections(Sql sql) {
    this.sql = sql;
  }

  /** Both texts are written together, since large data may be stored as "the same as the input". */
  public void replace(long id, String data, String input, String title) {
    sql.createUpdate("update jobs set data = :data, input = :input, title = :title where id = :id")
        .bind("data", LargeTexts.inRow(LargeTexts.DATA, data))
        .bind("input", LargeTexts.inRow(LargeTexts.INPUT, input))
        .bind("title", title)
        .bind("id", id)
        .execute();
    new LargeTexts(sql).keep(id, LargeTexts.DATA, data);
    new LargeTexts(sql).keep(id, LargeTexts.INPUT, input);
  }
}
