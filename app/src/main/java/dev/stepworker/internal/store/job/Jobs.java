package dev.stepworker.internal.store.job;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static dev.stepworker.internal.store.sql.Columns.TEXT;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.event.EventWaits;
import dev.stepworker.internal.store.history.PastRuns;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Creates and finds jobs, and makes the changes that a person asks for. Each change names the
 * states that it applies to, and does nothing in any other.
 */
public final class Jobs {
  private static final String FRESH_ATTEMPTS =
      " attempts = 0, crashes = 0, idle_repeats = 0, error = null, finished_at = null, pausing = 0"
          + " ";

  /**
   * The workflow's {@code give-up-after} and {@code slow-after} count from now, unless the job has
   * had no turn.
   */
  private static final String FRESH_TIME =
      ", give_up_at = give_up_at - give_up_from + :now, give_up_from = case when give_up_from is"
          + " not null then :now end, slow_at = slow_at - give_up_from + :now ";

  private static final String TIME_FROM_NEXT_TURN =
      ", give_up_at = null, give_up_from = null, slow_at = null, started_at = null, worked_millis ="
          + " null ";

  /** Tells a job that is moved to a step before its first turn from one that format 1 began. */
  private static final String STAYS_TIMED =
      ", worked_millis = case standing when 'new' then 0 else worked_millis end ";

  private static final String NO_PROGRESS =
      ", progress_skipped = null, progress_done = null, progress_total = null, progress_failed ="
          + " null, progress_nanos = null";

  public static final String KEY_HOLDER =
      """
      select id from jobs where workflow = :workflow and job_key = :key and finished_at is null
      union all
      select id from jobs where workflow = :workflow and job_key = :key and key_until > :now
      """;

  /** The columns that a new job is given, and that are the same for all jobs of one file. */
  public static final String SHARED_COLUMNS =
      "workflow, state, step, standing, priority, due_at, waits_for, blockers, created_at,"
          + " scheduled_for, tags, invoker, cause_job, cause_event, depth";

  private static final String INSERT =
      Sql.insert(
              "jobs",
              SHARED_COLUMNS
                  + ", title, data, input, locks, job_key, key_until, event, debounce"
                  + ", parent_id, parent_slot, ancestors")
          + " returning id";

  private final Sql sql;

  public Jobs(Sql sql) {
    this.sql = sql;
  }

  /** Gives the new job's id, or that of the job which holds its key. */
  public long create(JobInsert insert, Instant now) {
    JobInsert.Options options = insert.options();
    JobInsert.Provenance provenance = insert.provenance();
    ParentLink parent = insert.parent();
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
        sql.createQuery(INSERT)
            .bind("workflow", insert.workflow())
            .bind("state", options.paused() ? JobState.PAUSED : JobState.PENDING)
            .bind("step", insert.step())
            .bind("standing", StartState.NEW)
            .bind("priority", options.priority())
            .bind("due_at", due)
            .bind("waits_for", due.isAfter(now) ? WaitReason.TIME : null)
            .bind("blockers", Collections.frequency(met.values(), false))
            .bind("created_at", now)
            .bind("scheduled_for", provenance.scheduledFor())
            .bind("tags", String.join("\n", options.tags()))
            .bind("invoker", insert.invoker())
            .bind("cause_job", provenance.origin().job())
            .bind("cause_event", provenance.origin().event())
            .bind("depth", provenance.origin().depth())
            .bind("title", insert.title())
            .bind("data", LargeTexts.inRow(LargeTexts.INPUT, insert.data()))
            .bind("input", LargeTexts.inRow(LargeTexts.INPUT, insert.data()))
            .bind("locks", String.join("\n", insert.locks()))
            .bind("job_key", options.key())
            .bind("key_until", options.keyFor() == null ? null : now.plus(options.keyFor()))
            .bind("event", LargeTexts.inRow(LargeTexts.EVENT, provenance.event()))
            .bind("debounce", provenance.debounce())
            .bind("parent_id", parent == null ? null : Long.valueOf(parent.id()))
            .bind("parent_slot", parent == null ? null : parent.slot())
            .bind("ancestors", parent == null ? null : parent.path())
            .map(NUMBER)
            .one();
    new LargeTexts(sql).keep(id, LargeTexts.INPUT, insert.data());
    new LargeTexts(sql).keep(id, LargeTexts.EVENT, provenance.event());
    insert.awaits().forEach(event -> new EventWaits(sql).put(id, event, now, null));
    options
        .tags()
        .forEach(
            tag ->
                sql.createUpdate("insert into job_tags (job_id, tag) values (:id, :tag)")
                    .bind("id", id)
                    .bind("tag", tag)
                    .execute());
    met.forEach((afterId, isMet) -> dependencies.add(id, afterId, isMet));
    return id;
  }

  /** The job that has this key now. Nobody else can take it until the transaction ends. */
  public Optional<Long> keyHolder(String workflow, String key, Instant now) {
    sql.lock("key " + workflow + " " + key);
    return sql.createQuery(KEY_HOLDER)
        .bind("workflow", workflow)
        .bind("key", key)
        .bind("now", now)
        .map(NUMBER)
        .findFirst();
  }

  public Optional<JobRow> find(long id) {
    return sql.createQuery("select " + JobRow.COLUMNS + " from jobs where id = :id")
        .bind("id", id)
        .map(JobRow.MAPPER)
        .findFirst();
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
    return sql.createQuery(
            "select " + JobRow.COLUMNS + " from jobs where id = :id" + sql.forUpdate())
        .bind("id", id)
        .map(JobRow.MAPPER)
        .findFirst();
  }

  public String input(long id) {
    return sql.createQuery("select " + LargeTexts.read("input") + " from jobs where id = :id")
        .bind("id", id)
        .map(TEXT)
        .one();
  }

  public void pause(long id) {
    sql.createUpdate("update jobs set state = 'paused' where id = :id and state = 'pending'")
        .bind("id", id)
        .execute();
  }

  /** Asks, or no longer asks, a running job to pause at its next checkpoint. */
  public void requestPause(long id, boolean wanted) {
    sql.createUpdate("update jobs set pausing = :wanted where id = :id and state = 'running'")
        .bind("wanted", wanted)
        .bind("id", id)
        .execute();
  }

  /**
   * A job that waited for a time goes on waiting, but a retry is due at once. The time for {@code
   * give-up-after} starts anew.
   */
  public void resume(long id, Instant now) {
    sql.createUpdate(
            "update jobs set"
                + FRESH_ATTEMPTS
                + FRESH_TIME
                + """
                , step_since = null, last_owner = null,
                  reason = case when waits_for = 'time' and state = 'paused' then reason end,
                  due_at = case when waits_for = 'time' and due_at > :now then due_at else :now end,
                  waits_for = case when waits_for = 'time' and due_at > :now then waits_for end,
                  state = 'pending'
                where id = :id and state in ('paused', 'aborted', 'failed')
                """)
        .bind("now", now)
        .bind("id", id)
        .execute();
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
        sql.createUpdate(
                "update jobs set"
                    + FRESH_ATTEMPTS
                    + """
                    , state = 'pending', step = :step, standing = :startState, data = :data, due_at = :now, cursor = :cursor,
                      waits_for = null, reason = null, message = null, last_owner = null,
                      restarts = restarts + 1, visit = 0, repeats = 0, step_since = null
                    """
                    + (startState == StartState.NEW
                        ? TIME_FROM_NEXT_TURN
                        : FRESH_TIME + STAYS_TIMED)
                    + (cursor == null ? NO_PROGRESS : "")
                    + " where id = :id and owner is null")
            .bind("step", step)
            .bind("startState", startState)
            .bind("data", LargeTexts.inRow(LargeTexts.DATA, data))
            .bind("now", now)
            .bind("cursor", cursor)
            .bind("id", id)
            .execute();
    if (changed == 1) {
      new LargeTexts(sql).keep(id, LargeTexts.DATA, data);
    }
  }

  public void setJournal(long id, String journal, boolean owesCleanup) {
    sql.createUpdate("update jobs set journal = :journal, owes_cleanup = :owes where id = :id")
        .bind("journal", journal)
        .bind("owes", owesCleanup)
        .bind("id", id)
        .execute();
  }

  /** Replaces the cursor of a job that no turn is working on. */
  public void setCursor(long id, @Nullable String cursor) {
    sql.createUpdate("update jobs set cursor = :cursor where id = :id")
        .bind("cursor", cursor)
        .bind("id", id)
        .execute();
  }

  public void setPriority(long id, int priority) {
    sql.createUpdate("update jobs set priority = :priority where id = :id and finished_at is null")
        .bind("priority", priority)
        .bind("id", id)
        .execute();
  }

  /** Replaces whatever time the job waited for. */
  public void setDue(long id, Instant at, boolean rushed, Instant now) {
    sql.createUpdate(
            """
            update jobs set due_at = :at, rushed = :rushed, last_owner = null,
              reason = case when waits_for = 'time' and :later = 1 then reason end, waits_for = :waitsFor
            where id = :id and state in ('pending', 'paused')
            """)
        .bind("at", at)
        .bind("rushed", rushed)
        .bind("later", at.isAfter(now))
        .bind("waitsFor", at.isAfter(now) ? WaitReason.TIME : null)
        .bind("id", id)
        .execute();
  }

  /** A finished job stays in its workflow's history. */
  public void delete(long id) {
    new PastRuns(sql).keep(List.of(id));
    sql.createUpdate("delete from jobs where id = :id and owner is null").bind("id", id).execute();
  }

  /**
   * Removes a rule's job of that debounce key, unless it has started or another job waits for it.
   */
  public void dropUnstarted(String workflow, String debounce) {
    sql.createUpdate(
            "delete from jobs where workflow = :workflow and debounce = :debounce and standing ="
                + " 'new' and finished_at is null and awaited = 0")
        .bind("workflow", workflow)
        .bind("debounce", debounce)
        .execute();
  }
}
