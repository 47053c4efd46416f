package dev.stepworker.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Creating a job, and the changes that a person makes to one. Each says from which states. */
public final class Jobs {
  private static final String FRESH_ATTEMPTS =
      " attempts = 0, crashes = 0, idle_repeats = 0, error = null, finished_at = null, pausing = 0"
          + " ";

  private static final String NO_PROGRESS =
      ", progress_done = null, progress_total = null, progress_failed = null, progress_nanos ="
          + " null";

  private final Sql sql;

  Jobs(Sql sql) {
    this.sql = sql;
  }

  public long create(Draft draft, Instant now) {
    Instant due = requireNonNullElse(draft.notBefore(), now);
    return sql.number(
        """
        insert into jobs (workflow, state, step, standing, priority, due_at, waits_for, created_at,
          invoker, title, data, input)
        values (?, ?, ?, 'new', ?, ?, ?, ?, ?, ?, ?, ?) returning id
        """,
        draft.workflow(),
        draft.paused() ? JobState.PAUSED : JobState.PENDING,
        draft.step(),
        draft.priority(),
        due,
        due.isAfter(now) ? Wait.TIME : null,
        now,
        draft.invoker(),
        draft.title(),
        draft.data(),
        draft.data());
  }

  public Optional<JobRow> find(long id) {
    return sql.first("select " + JobRow.COLUMNS + " from jobs where id = ?", JobRow::read, id);
  }

  public String input(long id) {
    return sql.first("select input from jobs where id = ?", row -> row.getString(1), id)
        .orElseThrow();
  }

  /** The claim stays, so that nobody starts the job again before its call has stopped. */
  public void abort(long id, String reason, Instant now) {
    sql.update(
        """
        update jobs set state = 'aborted', reason = ?, finished_at = ?, pausing = 0,
          standing = case standing when 'new' then 'new' else 'returning' end
        where id = ? and state in ('pending', 'running', 'paused')
        """,
        reason,
        now,
        id);
  }

  public void pause(long id) {
    sql.update("update jobs set state = 'paused' where id = ? and state = 'pending'", id);
  }

  /** Asks, or no longer asks, a running job to pause at its next checkpoint. */
  public void requestPause(long id, boolean wanted) {
    sql.update("update jobs set pausing = ? where id = ? and state = 'running'", wanted, id);
  }

  /** A wait for a time holds on; a retry is due at once; {@code give-up-after} starts anew. */
  public void resume(long id, Instant now) {
    sql.update(
        "update jobs set"
            + FRESH_ATTEMPTS
            + """
            , step_since = null, last_owner = null,
              reason = case when waits_for = 'time' and state = 'paused' then reason end,
              due_at = case when waits_for = 'time' and due_at > ? then due_at else ? end,
              waits_for = case when waits_for = 'time' and due_at > ? then waits_for end,
              state = 'pending'
            where id = ? and state in ('paused', 'aborted', 'failed')
            """,
        now,
        now,
        now,
        id);
  }

  /** Puts a job that nobody owns at a step, with new idempotency keys. */
  public void restart(
      long id, String step, Standing standing, String data, @Nullable String cursor, Instant now) {
    sql.update(
        "update jobs set"
            + FRESH_ATTEMPTS
            + """
            , state = 'pending', step = ?, standing = ?, data = ?, due_at = ?, cursor = ?,
              waits_for = null, reason = null, message = null, last_owner = null,
              restarts = restarts + 1, visit = 0, repeats = 0, step_since = null
            """
            + (cursor == null ? NO_PROGRESS : "")
            + " where id = ? and owner is null",
        step,
        standing,
        data,
        now,
        cursor,
        id);
  }
}
