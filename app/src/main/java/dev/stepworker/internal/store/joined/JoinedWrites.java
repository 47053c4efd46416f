package dev.stepworker.internal.store.joined;

import static dev.stepworker.internal.store.sql.Columns.NUMBER;
import static java.util.stream.Collectors.joining;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.lock.LongWrites;
import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.internal.store.sql.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/**
 * Stores jobs and events in an application's transaction, which may stay open for long. So nothing
 * here takes a lock that a tick waits for. Keys and dependencies need such locks, and are only
 * noted: the triggers in {@code 2-postgres.sql} apply them during the commit.
 *
 * <p>Until then a key is <em>reserved</em>, by a lock that people and applications wait for, and
 * that steps and rules ignore.
 */
public final class JoinedWrites {
  /** How long a reserved key is waited for. */
  static final Duration MOST_WAIT = Duration.ofSeconds(10);

  static final String KEY_IS_RESERVED = "another transaction that is still open has this key";

  /** Looks for an id among all that is committed by now, even if the caller's snapshot is older. */
  public interface Committed {
    Optional<Long> find(Function<Sql, Optional<Long>> query);
  }

  private final Sql sql;
  private final Committed committed;
  private boolean stored;

  JoinedWrites(Sql sql, Committed committed) {
    this.sql = sql;
    this.committed = committed;
  }

  /** Has one of the worker's own transactions wait until nobody has reserved the job's key. */
  public static void awaitKey(LongWrites locks, JobInsert job) {
    if (job.options().key() != null) {
      locks.shareUnlessHeld(reservation(job), MOST_WAIT, KEY_IS_RESERVED);
    }
  }

  /** The same for an event's key. */
  public static void awaitKey(LongWrites locks, EventLog.Emission event) {
    if (event.key() != null) {
      locks.shareUnlessHeld(reservation(event), MOST_WAIT, KEY_IS_RESERVED);
    }
  }

  private static String reservation(JobInsert job) {
    return "reserved key " + job.workflow() + " " + job.options().key();
  }

  private static String reservation(EventLog.Emission event) {
    return "reserved event key " + event.name() + " " + event.key();
  }

  /** As {@link Jobs#create}. */
  public long enqueue(JobInsert job, Instant now) {
    JobInsert.Options options = job.options();
    options.after().forEach(this::requireJob);
    Optional<Long> holder = options.key() == null ? Optional.empty() : reserveKey(job, now);
    if (holder.isPresent()) {
      return holder.get();
    }
    long id = new Jobs(sql).create(job.withoutKeyAndDependencies(), now);
    if (options.key() != null || !options.after().isEmpty()) {
      sql.createUpdate(
              Sql.insert(
                  "joined_jobs", "job_id, workflow, job_key, key_until, after_ids, enqueued_at"))
          .bind("job_id", id)
          .bind("workflow", job.workflow())
          .bind("job_key", options.key())
          .bind("key_until", options.keyFor() == null ? null : now.plus(options.keyFor()))
          .bind("after_ids", options.after().stream().map(String::valueOf).collect(joining(",")))
          .bind("enqueued_at", now)
          .execute();
    }
    stored = true;
    return id;
  }

  /** As {@link EventLog#emit}. */
  public long emit(EventLog.Emission event, Instant now, Instant since) {
    Optional<Long> holder = event.key() == null ? Optional.empty() : reserveKey(event, since);
    if (holder.isPresent()) {
      return holder.get();
    }
    EventLog.Emission withoutKey =
        new EventLog.Emission(event.name(), event.fields(), event.globals(), null, event.origin());
    long id = new EventLog(sql).emit(withoutKey, now, since);
    sql.createUpdate(
            "insert into joined_events (event_id, name, event_key, kept_since, emitted_at) values"
                + " (:id, :name, :key, :since, "
                + PostgresSql.NOW
                + ")")
        .bind("id", id)
        .bind("name", event.name())
        .bind("key", event.key())
        .bind("since", since)
        .execute();
    stored = true;
    return id;
  }

  boolean hasStored() {
    return stored;
  }

  private void requireJob(long id) {
    if (sql.createQuery("select id from jobs where id = :id")
        .bind("id", id)
        .map(NUMBER)
        .findFirst()
        .isEmpty()) {
      throw new BadInputException(
          "this transaction sees no job " + id + " to wait for: 'worker status' lists the jobs");
    }
  }

  /** Gives the job that has the key, or that this transaction has reserved it for. */
  private Optional<Long> reserveKey(JobInsert job, Instant now) {
    sql.createUpdate(PostgresSql.LOCK).bind("lock", reservation(job) + " ").execute();
    return sql.createQuery(
            "select job_id from joined_jobs where workflow = :workflow and job_key = :key")
        .bind("workflow", job.workflow())
        .bind("key", job.options().key())
        .map(NUMBER)
        .findFirst()
        .or(
            () ->
                committed.find(
                    latest ->
                        latest
                            .createQuery(Jobs.KEY_HOLDER)
                            .bind("workflow", job.workflow())
                            .bind("key", job.options().key())
                            .bind("now", now)
                            .map(NUMBER)
                            .findFirst()));
  }

  private Optional<Long> reserveKey(EventLog.Emission event, Instant since) {
    sql.createUpdate(PostgresSql.LOCK).bind("lock", reservation(event) + " ").execute();
    return sql.createQuery(
            "select event_id from joined_events where name = :name and event_key = :key")
        .bind("name", event.name())
        .bind("key", event.key())
        .map(NUMBER)
        .findFirst()
        .or(
            () ->
                committed.find(
                    latest ->
                        latest
                            .createQuery(
                                "select id from events where name = :name and event_key = :key and"
                                    + " created_at >= :since")
                            .bind("name", event.name())
                            .bind("key", event.key())
                            .bind("since", since)
                            .map(NUMBER)
                            .findFirst()));
  }
}
