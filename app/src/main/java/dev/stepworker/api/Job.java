package dev.stepworker.api;

import java.nio.file.Path;
import java.sql.Connection;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The job as one call sees it. Changes to the data, new jobs, events, records and callbacks commit
 * with the call's checkpoint: exactly once, and not at all if the call fails. {@link #log}, {@link
 * #message}, {@link #progress} and {@link #shouldStop} are safe from any thread. Use the other
 * methods only from the thread that runs the call.
 */
public interface Job {
  long id();

  String workflow();

  String step();

  /** Returns the number of this attempt: 1 for the first, and one more after each failure. */
  int attempt();

  /**
   * Returns a key that other systems can use to drop a call that runs twice. It stays the same over
   * retries, crashes and suspensions, and differs for each job, restart, step, item and repeat.
   */
  String idempotencyKey();

  /** In an undo, the idempotency key of the first call of the step that it undoes. */
  default Optional<String> undoKey() {
    return Optional.empty();
  }

  /**
   * During the clean-up, the end that the job is heading for: {@code done}, {@code failed} or
   * {@code aborted}. Empty before that.
   */
  default Optional<String> outcome() {
    return Optional.empty();
  }

  /** During the clean-up, why the job has failed or was aborted. */
  default Optional<String> error() {
    return Optional.empty();
  }

  /**
   * What became of an earlier step, as expressions see it in {@code steps.NAME}. It has {@code
   * outcome} and {@code error}, and for a loop also {@code done}, {@code failed}, {@code skipped}
   * and {@code total}.
   *
   * @throws BadInputException if the workflow has no such step
   */
  default Data resultOf(String step) {
    throw new UnsupportedOperationException("this job keeps no record of its steps");
  }

  Data data();

  /**
   * The loop's current item.
   *
   * @throws IllegalStateException outside a loop's body
   */
  Item item();

  /** Returns the time for which a schedule created this job, or empty if no schedule did. */
  Optional<Instant> scheduledFor();

  /** The workflow's folder, where relative paths start. */
  Path dir();

  /** The time on the worker's clock, which tests can move. */
  Instant now();

  /** Returns the time by which this call should return, so that its work is checkpointed. */
  Instant deadline();

  /** Whether to return soon: time or memory is running out, or a person or signal said stop. */
  boolean shouldStop();

  /** Adds a line to the job's log. Secrets are masked. */
  void log(String line);

  /** Sets the text that {@code status} shows while the call runs, and afterwards. */
  void message(String text);

  /** Sets the progress that {@code status} shows. */
  void progress(long done, long total);

  /**
   * A value from {@code secrets.env}.
   *
   * @throws BadInputException if there is none of that name
   */
  String secret(String name);

  /**
   * Creates another job when this call is checkpointed.
   *
   * @throws BadInputException if the workflow is unknown or the data does not fit its inputs
   */
  void enqueue(NewJob job);

  /**
   * Emits an event when this call is checkpointed.
   *
   * @throws BadInputException if the event is not declared, or the values do not fit its fields
   */
  void emit(NewEvent event);

  /** The records of a type, as maps. Changes commit with this call's checkpoint. */
  Records<Map<String, @Nullable Object>> records(String type);

  /** The same for the type that a plugin has declared from this class. */
  <T extends Record> Records<T> records(Class<T> recordClass);

  /** The fields of the event that fired this job's rule; empty if no rule made it. */
  Optional<Data> event();

  /** Runs {@code callback} inside this call's checkpoint. If it throws, the call fails. */
  void onCheckpoint(Callback callback);

  /** Work on the worker's own database that commits with a checkpoint. */
  @FunctionalInterface
  interface Callback {
    /**
     * Keep it quick, as other jobs wait. Do not commit, roll back or close the connection, or use
     * the job. It may run on another thread, and again if its transaction is rolled back.
     */
    void run(Connection connection) throws Exception;
  }
}
