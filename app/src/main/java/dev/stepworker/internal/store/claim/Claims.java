package dev.stepworker.internal.store.claim;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.store.job.Dependencies;
import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The writes of a job's owner. Each is guarded by the claim, so a stale owner changes nothing. */
public final class Claims {
  public static final String ALL =
      "select id, owner, machine, state, pausing from jobs where owner is not null";

  private static final String SAVE =
      """
      update jobs set step = ?, visit = ?, repeats = ?, idle_repeats = ?, attempts = ?, error = ?,
        step_since = ?, cursor = ?, data = coalesce(?, data), title = ?, message = ?,
        progress_done = ?, progress_total = ?, progress_failed = ?, progress_nanos = ?, crashes = 0
      """;
  private static final String END =
      """
      , state = ?, waits_for = ?, due_at = ?, reason = ?, finished_at = ?, standing = ?, owner = ?,
        pausing = 0
      """;
  private static final String IN_USE =
      "select count(*) from jobs where owner is not null and machine = ?";
  private static final String SURVEY =
      "select * from ("
          + IN_USE
          + ") as places left join ("
          + ReadyQueue.ALL
          + ") as ready on 1 = 1 order by lane";
  private static final String GUARD = " where id = ? and owner = ? and state = 'running'";
  private static final String UNDISTURBED = " and pausing = 0";
  private static final String UNAWAITED = " and awaited = 0";

  /** A claim as it stands now. Its call may go on only while the state is running. */
  public record Held(long jobId, long owner, String machine, JobState state, boolean pausing) {}

  /** What a claim starts from. */
  public record Survey(int placesInUse, List<ReadyGroup> lanes) {}

  private final Sql sql;

  public Claims(Sql sql) {
    this.sql = sql;
  }

  /** Claims ready jobs at the step that they will run. The rows come in no particular order. */
  public List<JobRow> take(List<Long> ids, String step, long owner, String machine, Instant now) {
    return take("in " + Sql.marks(ids.size()), ids, step, owner, machine, now);
  }

  /** The same for the jobs that {@link ReadyQueue#first} would give, in one statement. */
  public List<JobRow> takeFirst(
      ReadyGroup group,
      JobFilter filter,
      int most,
      String step,
      long owner,
      String machine,
      Instant now) {
    JobFilterSql where = JobFilterSql.ofFew(filter);
    String next =
        "(select id from (" + ReadyQueue.firstSql(where) + sql.skipLocked() + ") as next)";
    // As a join, the choice could run again for each row, and so pass its limit.
    return take(
        sql.isPostgres() ? "= any (array" + next + ")" : "in " + next,
        List.of(where.with(group.key(), owner, most)),
        step,
        owner,
        machine,
        now);
  }

  private List<JobRow> take(
      String ids, List<?> idValues, String step, long owner, String machine, Instant now) {
    List<Object> values = new ArrayList<>(List.of(step, owner, owner, machine, now));
    values.addAll(idValues);
    return sql.list(
        """
        update jobs set state = 'running', standing = 'started', reason = null, rushed = 0, step = ?,
          owner = ?, last_owner = ?, machine = ?, last_turn_at = ?, turns = turns + 1
        where coalesce(lane, '') <> '' and id
        """
            + ids
            + " returning "
            + JobRow.COLUMNS,
        JobRow::read,
        values.toArray());
  }

  /**
   * Stores a checkpoint, and gives it as stored: a request to pause changes its ending. Gives
   * nothing, and changes nothing, if the claim is lost.
   *
   * @param release whether an ending also gives up the claim
   */
  public Optional<Checkpoint> save(
      Checkpoint checkpoint, long owner, boolean release, Instant now) {
    TurnResult ending = checkpoint.ending();
    boolean done = ending != null && ending.state() == JobState.DONE;
    // Nearly always, nothing has happened to the job meanwhile, and one statement does it.
    if (write(
        checkpoint,
        owner,
        release,
        done
            ? SAVE + END + GUARD + UNDISTURBED + UNAWAITED
            : ending != null ? SAVE + END + GUARD + UNDISTURBED : SAVE + GUARD + UNDISTURBED)) {
      return Optional.of(checkpoint);
    }
    Optional<Held> held =
        held(checkpoint.jobId(), owner).filter(claim -> claim.state() == JobState.RUNNING);
    if (held.isEmpty()) {
      return Optional.empty();
    }
    Checkpoint stored =
        held.get().pausing()
            ? checkpoint.endingIn(requireNonNullElse(ending, TurnResult.ready(now)).paused())
            : checkpoint;
    write(stored, owner, release, stored.ending() == null ? SAVE + GUARD : SAVE + END + GUARD);
    if (done) {
      new Dependencies(sql).release(checkpoint.jobId(), now);
    }
    return Optional.of(stored);
  }

  private boolean write(Checkpoint checkpoint, long owner, boolean release, String statement) {
    List<@Nullable Object> values = new ArrayList<>(26);
    addValues(values, checkpoint);
    if (checkpoint.ending() != null) {
      values.add(release ? null : owner);
    }
    Collections.addAll(values, checkpoint.jobId(), owner);
    boolean written = sql.update(statement, values.toArray()) == 1;
    if (written) {
      new LargeTexts(sql).keep(checkpoint.jobId(), LargeTexts.DATA, checkpoint.data());
    }
    return written;
  }

  /** In the order of the statements that save. */
  static void addValues(List<@Nullable Object> values, Checkpoint checkpoint) {
    Position at = checkpoint.position();
    Collections.addAll(
        values,
        at.step(),
        at.visit(),
        at.repeats(),
        at.idleRepeats(),
        at.attempts(),
        at.error(),
        at.since(),
        at.cursor(),
        LargeTexts.inRow(LargeTexts.DATA, checkpoint.data()),
        checkpoint.title(),
        checkpoint.message());
    addProgress(values, checkpoint.progress());
    TurnResult ending = checkpoint.ending();
    if (ending != null) {
      boolean unfinished = ending.state().isUnfinished();
      Collections.addAll(
          values,
          ending.state(),
          ending.waitsFor(),
          ending.at(),
          ending.reason(),
          unfinished ? null : ending.at(),
          unfinished ? StartState.STARTED : StartState.RETURNING);
    }
  }

  /** Shows what a call under way reports of itself. */
  public void report(long id, long owner, @Nullable String message, @Nullable Progress progress) {
    List<@Nullable Object> values = new ArrayList<>();
    values.add(message);
    addProgress(values, progress);
    Collections.addAll(values, id, owner);
    sql.update(
        """
        update jobs set message = ?, progress_done = ?, progress_total = ?, progress_failed = ?,
          progress_nanos = ?
        where id = ? and owner = ? and state = 'running'
        """,
        values.toArray());
  }

  /** Gives up a claim, leaving the job at its last checkpoint and charging nothing. */
  public void release(long id, long owner) {
    sql.update(
        """
        update jobs set owner = null, pausing = 0, state = case
          when state <> 'running' then state when pausing = 1 then 'paused' else 'pending' end
        where id = ? and owner = ?
        """,
        id,
        owner);
  }

  /** Counts a death against a running job, and gives the deaths at its checkpoint; else 0. */
  public long countCrash(long id, long owner) {
    return sql.number(
        "update jobs set crashes = crashes + 1 where id = ? and owner = ? and state = 'running'"
            + " returning crashes",
        id,
        owner);
  }

  /** Fails a running job at its last checkpoint. */
  public void fail(long id, long owner, String error, Instant now) {
    sql.update(
        """
        update jobs set state = 'failed', standing = 'returning', error = ?, reason = ?, finished_at = ?
        where id = ? and owner = ? and state = 'running'
        """,
        error,
        error,
        now,
        id,
        owner);
  }

  /** The claim, if it is still this owner's. In a transaction that writes, it then stays so. */
  public Optional<Held> held(long id, long owner) {
    return sql.first(
        "select id, owner, machine, state, pausing from jobs where id = ? and owner = ?"
            + sql.forUpdate(),
        Claims::read,
        id,
        owner);
  }

  /** Every claim; there is at most one for each place. */
  public List<Held> all() {
    return sql.list(ALL, Claims::read);
  }

  public int placesInUse(String machine) {
    return (int) sql.number(IN_USE, machine);
  }

  /**
   * {@link #placesInUse} and {@link ReadyQueue#all} in one statement. In a transaction that writes,
   * no other tick of the machine can then take a place.
   */
  public Survey survey(String machine) {
    sql.lockAhead("places " + machine);
    List<ReadyGroup> lanes = new ArrayList<>();
    int[] inUse = {0};
    sql.list(
        SURVEY,
        row -> {
          inUse[0] = row.getInt(1);
          return row.getString(2) != null && lanes.add(ReadyGroup.parse(row.getString(2)));
        },
        machine);
    return new Survey(inUse[0], lanes);
  }

  private static Held read(ResultSet row) throws SQLException {
    return new Held(
        row.getLong(1),
        row.getLong(2),
        row.getString(3),
        JobRow.constant(JobState.class, row.getString(4)),
        row.getInt(5) != 0);
  }

  private static void addProgress(List<@Nullable Object> values, @Nullable Progress progress) {
    if (progress == null) {
      Collections.addAll(values, null, null, null, null);
    } else {
      Collections.addAll(
          values,
          progress.done(),
          progress.total(),
          progress.failed(),
          progress.worked().toNanos());
    }
  }
}
