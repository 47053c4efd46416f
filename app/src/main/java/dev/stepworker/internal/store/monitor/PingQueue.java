package dev.stepworker.internal.store.monitor;

import static dev.stepworker.internal.store.sql.Columns.constant;
import static dev.stepworker.internal.store.sql.Columns.instant;
import static dev.stepworker.internal.store.sql.Columns.instantOrNull;

import dev.stepworker.internal.store.sql.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * The pings that have yet to be sent. Only the oldest of a workflow can be taken, and by one worker
 * at a time, so a monitor gets them in order.
 */
public final class PingQueue {
  /** How many pings wait for one workflow. Beyond that, the oldest are dropped. */
  public static final int MOST = 1000;

  /** A ping that was taken this long ago has lost its worker, and is free again. */
  private static final Duration TAKEN_FOR = Duration.ofSeconds(30);

  private static final String ADD =
      "insert into pings (workflow, job_id, turn, signal, queued_at)"
          + " select workflow, id, ping_turn, :signal, :now from jobs where id = :id and ";

  /** What a ping says of its job. */
  public enum Signal {
    START,
    SUCCESS,
    FAILURE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The job and the turn are the same in a start and in the end that belongs to it. */
  public record Ping(
      long id,
      String workflow,
      long jobId,
      long turn,
      Signal signal,
      Instant queuedAt,
      @Nullable Instant takenAt) {
    /** The clock may have gone back since it was taken. */
    public boolean isFree(Instant now) {
      return takenAt == null || Duration.between(takenAt, now).abs().compareTo(TAKEN_FOR) > 0;
    }
  }

  private final Sql sql;

  public PingQueue(Sql sql) {
    this.sql = sql;
  }

  /** For a job that has just been claimed. It adds nothing if an earlier turn was the start. */
  public void addStart(long jobId, Instant now) {
    add("ping_turn = turns", jobId, Signal.START, now);
  }

  /** It adds nothing unless a start is still without its end. */
  public void addEnd(long jobId, boolean success, Instant now) {
    add("ping_turn is not null", jobId, success ? Signal.SUCCESS : Signal.FAILURE, now);
    sql.createUpdate("update jobs set ping_turn = null where id = :id").bind("id", jobId).execute();
  }

  private void add(String condition, long jobId, Signal signal, Instant now) {
    sql.createUpdate(ADD + condition)
        .bind("signal", signal)
        .bind("now", now)
        .bind("id", jobId)
        .execute();
  }

  /** The oldest ping of each workflow. */
  public List<Ping> oldest() {
    return sql.createQuery(
            "select * from pings where id in (select min(id) from pings group by workflow)")
        .map(PingQueue::read)
        .list();
  }

  /** Takes the workflow's oldest ping, unless a worker is sending it. */
  public Optional<Ping> take(String workflow, Instant now) {
    sql.lock("pings " + workflow);
    // A lower id can commit after a higher one, so the ping under way need not be the oldest.
    Optional<Ping> next =
        sql.createQuery(
                "select * from pings where workflow = :workflow order by taken_at is null, id limit"
                    + " 1")
            .bind("workflow", workflow)
            .map(PingQueue::read)
            .findFirst()
            .filter(ping -> ping.isFree(now));
    next.ifPresent(
        ping ->
            sql.createUpdate("update pings set taken_at = :now where id = :id")
                .bind("now", now)
                .bind("id", ping.id())
                .execute());
    return next;
  }

  /** Removes a ping that has been sent, and the oldest ones beyond {@link #MOST}. */
  public void remove(Ping ping) {
    sql.lock("pings " + ping.workflow());
    sql.createUpdate(
            """
            delete from pings where id = :id or (workflow = :workflow and id <= (
              select id from pings where workflow = :workflow order by id desc limit 1 offset :most))
            """)
        .bind("id", ping.id())
        .bind("workflow", ping.workflow())
        .bind("most", MOST)
        .execute();
  }

  public void removeAll(String workflow) {
    sql.lock("pings " + workflow);
    sql.createUpdate("delete from pings where workflow = :workflow")
        .bind("workflow", workflow)
        .execute();
  }

  private static Ping read(ResultSet row, StatementContext context) throws SQLException {
    return new Ping(
        row.getLong("id"),
        row.getString("workflow"),
        row.getLong("job_id"),
        row.getLong("turn"),
        constant(row, "signal", Signal.class),
        instant(row, "queued_at"),
        instantOrNull(row, "taken_at"));
  }
}
