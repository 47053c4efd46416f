package dev.stepworker.internal.store;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;

import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import java.security.SecureRandom;
import java.util.Map;

/**
 * Finds out whether a commit was stored, when the connection broke before its answer came. Guessing
 * would lose work or do it twice. So each transaction writes its own number to the table {@code
 * commits}, where a new connection can look for it.
 */
final class CommitMarks {
  private final long session = new SecureRandom().nextLong();
  private long number;

  /** Call it as the transaction begins. */
  void mark(Sql sql) {
    sql.queue(
        "insert into commits (session, number, made_at) values (:queuedSession, :queuedNumber, "
            + PostgresSql.NOW
            + ") on conflict (session) do update set number = excluded.number, made_at ="
            + " excluded.made_at",
        Map.of("queuedSession", session, "queuedNumber", ++number));
  }

  /**
   * Call it on a new connection. It writes the same row as the transaction in doubt, and so waits
   * until that one has been committed or rolled back.
   */
  boolean lastWasCommitted(Sql sql) {
    return number
        == sql.createQuery(
                "insert into commits (session, number, made_at) values (:session, 0, "
                    + PostgresSql.NOW
                    + ") on conflict (session) do update set number = commits.number returning"
                    + " number")
            .bind("session", session)
            .map(NUMBER)
            .one();
  }
}
