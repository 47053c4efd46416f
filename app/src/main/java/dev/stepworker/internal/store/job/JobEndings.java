package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The writes that end a job, or send it to its clean-up, outside any turn. A claim stays, so that
 * nobody starts the job again before its call has stopped.
 */
public final class JobEndings {
  private final Sql sql;

  public JobEndings(Sql sql) {
    this.sql = sql;
  }

  /** Gives an unfinished job its final state, at that position. */
  public void finish(long id, JobState state, Position at, @Nullable String reason, Instant now) {
    new Approvals(sql).withdraw(id);
    sql.createUpdate(
            """
            update jobs set state = :state, reason = :reason, finished_at = :now, pausing = 0, rushed = 0,
              owes_cleanup = 0, standing = case standing when 'new' then 'new' else 'returning' end,
              step = :step, visit = :visit, repeats = :repeats, attempts = :attempts, error = :error,
              step_since = :since, cursor = :cursor
            where id = :id and finished_at is null
            """)
        .bind("state", state)
        .bind("reason", reason)
        .bind("now", now)
        .bind("step", at.step())
        .bind("visit", at.visit())
        .bind("repeats", at.repeats())
        .bind("attempts", at.attempts())
        .bind("error", at.error())
        .bind("since", at.since())
        .bind("cursor", at.cursor())
        .bind("id", id)
        .execute();
  }

  /** Makes the job ready for the clean-up in this journal, ahead of all other jobs. */
  public void sendToCleanup(long id, String journal, Instant now) {
    new Approvals(sql).withdraw(id);
    sql.createUpdate(
            """
            update jobs set state = 'pending', finished_at = null, journal = :journal, owes_cleanup = 1,
              step = :step, visit = visit + 1, repeats = 0, idle_repeats = 0, attempts = 0, error = null,
              step_since = null, cursor = null, crashes = 0, pausing = 0, reason = null,
              waits_for = null, due_at = :now, rushed = 1, last_owner = null
            where id = :id
            """)
        .bind("journal", journal)
        .bind("step", Position.CLEAN_UP)
        .bind("now", now)
        .bind("id", id)
        .execute();
  }
}
