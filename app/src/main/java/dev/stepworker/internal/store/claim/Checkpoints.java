package dev.stepworker.internal.store.claim;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.store.job.Dependencies;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.job.LargeTexts;
import dev.stepworker.internal.store.sql.PlainJdbc.BoundSql;
import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.model.JobState;
import dev.stepworker.model.Progress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stores the checkpoints of a claimed job. Each write names the owner, so a stale one changes
 * nothing.
 */
public final class Checkpoints {
  /**
   * What must hold of the job's row for a checkpoint to be written, with the statements for that.
   */
  private enum Guard {
    OWNED(""),
    NOT_PAUSING(" and pausing = 0"),
    NOT_PAUSING_OR_AWAITED(" and pausing = 0 and awaited = 0");

    // Built once, since prepared statements are looked up by their text for every checkpoint.
    private final String saveMidTurn;
    private final String saveLast;

    Guard(String condition) {
      String where = " where id = ? and owner = ? and state = 'running'" + condition;
      saveMidTurn =
          "update jobs set "
              + CheckpointColumn.assignments(CheckpointColumn.MID_TURN, column -> "?")
              + ", crashes = 0"
              + where;
      saveLast =
          "update jobs set "
              + CheckpointColumn.assignments(CheckpointColumn.ALL, column -> "?")
              + ", crashes = 0, owner = ?, pausing = 0"
              + where;
    }
  }

  private final Sql sql;

  public Checkpoints(Sql sql) {
    this.sql = sql;
  }

  /**
   * Stores a checkpoint, and gives it as stored: a request to pause changes how the turn ends.
   * Gives nothing, and changes nothing, if the claim is lost.
   *
   * @param release whether a checkpoint that ends the turn also gives up the claim
   */
  public Optional<Checkpoint> save(
      Checkpoint checkpoint, long owner, boolean release, Instant now) {
    TurnResult result = checkpoint.turnResult();
    boolean done = result != null && result.state() == JobState.DONE;
    // One statement is enough, unless the job is asked to pause or another job waits for it.
    if (write(
        checkpoint, owner, release, done ? Guard.NOT_PAUSING_OR_AWAITED : Guard.NOT_PAUSING)) {
      return Optional.of(checkpoint);
    }
    Optional<Claims.Held> held =
        new Claims(sql)
            .held(checkpoint.jobId(), owner)
            .filter(claim -> claim.state() == JobState.RUNNING);
    if (held.isEmpty()) {
      return Optional.empty();
    }
    // A request to pause lapses when the clean-up begins.
    boolean pauses = held.get().pausing() && !checkpoint.position().isCleaningUp();
    if (held.get().pausing() && !pauses) {
      new Jobs(sql).requestPause(checkpoint.jobId(), false);
    }
    Checkpoint stored =
        pauses
            ? checkpoint.withTurnResult(requireNonNullElse(result, TurnResult.ready(now)).paused())
            : checkpoint;
    write(stored, owner, release, Guard.OWNED);
    if (done) {
      new Dependencies(sql).release(checkpoint.jobId(), now);
    }
    return Optional.of(stored);
  }

  /**
   * Stores a checkpoint in the middle of a turn, and gives whether the job is asked to pause. Gives
   * nothing, and changes nothing, if the claim is lost.
   */
  public Optional<Boolean> saveBeforePause(Checkpoint checkpoint, long owner) {
    if (write(checkpoint, owner, false, Guard.NOT_PAUSING)) {
      return Optional.of(false);
    }
    return write(checkpoint, owner, false, Guard.OWNED) ? Optional.of(true) : Optional.empty();
  }

  private boolean write(Checkpoint checkpoint, long owner, boolean release, Guard guard) {
    boolean last = checkpoint.turnResult() != null;
    List<@Nullable Object> values = new ArrayList<>(32);
    for (CheckpointColumn column : last ? CheckpointColumn.ALL : CheckpointColumn.MID_TURN) {
      values.add(column.valueIn(checkpoint));
    }
    if (last) {
      values.add(release ? null : owner);
    }
    Collections.addAll(values, checkpoint.jobId(), owner);
    String update = last ? guard.saveLast : guard.saveMidTurn;
    boolean written = sql.plainJdbc().update(new BoundSql(update, values)) == 1;
    if (written) {
      new LargeTexts(sql).keep(checkpoint.jobId(), LargeTexts.DATA, checkpoint.data());
    }
    return written;
  }

  /** Stores only the working time of a job that may be aborted. A null journal is left as it is. */
  public void saveTimes(long id, long owner, long workedMillis, @Nullable String journal) {
    sql.createUpdate(
            "update jobs set worked_millis = :worked, journal = coalesce(:journal, journal)"
                + " where id = :id and owner = :owner")
        .bind("worked", workedMillis)
        .bind("journal", journal)
        .bind("id", id)
        .bind("owner", owner)
        .execute();
  }

  /**
   * Stores the message and the progress of a call that is still running, so that people see them.
   */
  public void report(long id, long owner, @Nullable String message, @Nullable Progress progress) {
    sql.createUpdate(
            """
                update jobs set message = :message, progress_done = :done, progress_total = :total,
                  progress_failed = :failed, progress_skipped = :skipped, progress_nanos = :nanos
                where id = :id and owner = :owner and state = 'running'
            """)
        .bind("message", message)
        .bind("done", progress == null ? null : progress.done())
        .bind("total", progress == null ? null : progress.total())
        .bind("failed", progress == null ? null : progress.failed())
        .bind("skipped", progress == null ? null : progress.skipped())
        .bind("nanos", progress == null ? null : progress.worked().toNanos())
        .bind("id", id)
        .bind("owner", owner)
        .execute();
  }
}
