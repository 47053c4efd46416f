package dev.stepworker.internal.store;

import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import java.security.SecureRandom;

/**
 * Numbers one connection's transactions inside them. When a connection breaks during a commit, only
 * the database knows whether it held, and guessing would lose work or do it twice.
 */
final class CommitMarks {
  private final long session = new SecureRandom().nextLong();
  private long number;

  /** Call it as the transaction begins. */
  void mark(Sql sql) {
    sql.sendAhead(
        "insert into commits (session, number, made_at) values (?, ?, "
            + PostgresSql.NOW
            + ") on conflict (session) do update set number = excluded.number, made_at ="
            + " excluded.made_at",
        session,
        ++number);
  }

  /** Asks on a new connection. As a write, this waits for that transaction to end either way. */
  boolean lastHeld(Sql sql) {
    return number
        == sql.number(
            "insert into commits (session, number, made_at) values (?, 0, "
                + PostgresSql.NOW
                + ") on conflict (session) do update set number = commits.number returning number",
            session);
  }
}
