package dev.stepworker.internal.store.job;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.event.EventWaits;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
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

  public static final String KEY_HOLDER =
      """
      select id from jobs where workflow = ? and job_key = ? and finished_at is null
      union all
      select id from jobs where workflow = ? and job_key = ? and key_until > ?
      """;

  private final Sql sql;

  public Jobs(Sql sql) {
    this.sql = sql;
  }

  /** Gives the new job's id, or that of the job which holds its key. */
  public long create(JobInsert insert, Instant now) {
    JobInsert.Options options = insert.options();
    JobInsert.Provenance provenance = insert.provenance();
    Dependencies dependencies = new Dependencies(sql);
    Map<Long, Boolean> met = new LinkedHashMap<>();
    options.after().stream()
        .sorted()
        .forEach(afterId -> met.put(afterId, dependencies.await(afterId)));
    Optional<Long> holder =
        options.key() == null ? Optional.empty() : keyHolder(insert.workflow(), options.key(), now);
    if (holder.isPresent()) {
      return holder.get();
    }
    Instant due = requireNonNullElse(options.notBefore(), now);
    long id =
        sql.number(
            """
                insert into jobs (workflow, state, step, standing, priority, due_at, waits_for, blockers,
                  created_at, scheduled_for, job_key, key_until, tags, invoker, title, data, input,
              cause_job, cause_event, depth, event, debounce)
            values (?, ?, ?, 'new', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) returning id
            """,
            insert.workflow(),
            options.paused() ? JobState.PAUSED : JobState.PENDING,
            insert.step(),
            options.priority(),
            due,
            due.isAfter(now) ? WaitReason.TIME : null,
            Collections.frequency(met.values(), false),
            now,
            provenance.scheduledFor(),
            options.key(),
            options.keyFor() == null ? null : now.plus(options.keyFor()),
            String.join("\n", options.tags()),
            insert.invoker(),
            insert.title(),
            LargeTexts.inRow(LargeTexts.INPUT, insert.data()),
            LargeTexts.inRow(LargeTexts.INPUT, insert.data()),
            provenance.origin().job(),
            provenance.origin().event(),
            provenance.origin().depth(),
            LargeTexts.inRow(LargeTexts.EVENT, provenance.event()),
            provenance.debounce());
    new LargeTexts(sql).keep(id, LargeTexts.INPUT, insert.data());
    new LargeTexts(sql).keep(id, LargeTexts.EVENT, provenance.event());
    insert.awaits().forEach(event -> new EventWaits(sql).put(id, event, now, null));
    options
        .tags()
        .forEach(tag -> sql.update("insert into job_tags (job_id, tag) values (?, ?)", id, tag));
    met.forEach((afterId, isMet) -> dependencies.add(id, afterId, isMet));
    return id;
  }

  /** The job that has this key now. Nobody else can take it until the transaction ends. */
  public Optional<Long> keyHolder(String workflow, String key, Instant now) {
    sql.lock("key " + workflow + " " + key);
    return sql.numbers(KEY_HOLDER, workflow, key, workflow, key, now).stream().findFirst();
  }

  public Optional<JobRow> find(long id) {
    return sql.first("select " + JobRow.COLUMNS + " from jobs where id = ?", JobRow::read, id);
  }

  /** As {@link #find}, for an id that a user gave or that must exist. */
  public JobRow require(long id) {
    return find(id)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no job " + id + ": 'worker status' lists the jobs"));
  }

  /** As {@link #find}; in a transaction that writes, the job then stays as it was read. */
  public Optional<JobRow> findForChange(long id) {
    return sql.first(
        "select " + JobRow.COLUMNS + " from jobs where id = ?" + sql.forUpdate(), JobRow::read, id);
  }

  public String input(long id) {
    return sql.first(
            "select " + LargeTexts.read("input") + " from jobs where id = ?",
            row -> row.getString(1),
            id)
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
      long id,
      String step,
      StartState startState,
      String data,
      @Nullable String cursor,
      Instant now) {
    int changed =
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
            startState,
            LargeTexts.inRow(LargeTexts.DATA, data),
            now,
            cursor,
            id);
    if (changed == 1) {
      new LargeTexts(sql).keep(id, LargeTexts.DATA, data);
    }
  }

  public void setPriority(long id, int priority) {
    sql.update("update jobs set priority = ? where id = ? and finished_at is null", priority, id);
  }

  /** Replaces whatever time the job waited for. */
  public void setDue(long id, Instant at, boolean rushed, Instant now) {
    sql.update(
        """
        update jobs set due_at = ?, rushed = ?, last_owner = null,
          reason = case when waits_for = 'time' and ? = 1 then reason end, waits_for = ?
        where id = ? and state in ('pending', 'paused')
        """,
        at,
        rushed,
        at.isAfter(now),
        at.isAfter(now) ? WaitReason.TIME : null,
        id);
  }

  public void delete(long id) {
    sql.update("delete from jobs where id = ? and owner is null", id);
  }

  /**
   * Removes a rule's job of that debounce key, unless it has started or another job waits for it.
   */
  public void dropUnstarted(String workflow, String debounce) {
    sql.update(
        "delete from jobs where workflow = ? and debounce = ? and standing = 'new' and finished_at"
            + " is null and awaited = 0",
        workflow,
        debounce);
  }
}
