package dev.stepworker.internal.store.job;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Where a job stands in its workflow.
 *
 * @param step null after the last
 * @param visit counts the steps that the job has left
 * @param repeats the repeats at this step or item
 * @param idleRepeats the repeats in a row that changed nothing
 * @param since when this step had its first call
 * @param cursor the step's own place in its work
 */
public record Position(
    @Nullable String step,
    long visit,
    long repeats,
    int idleRepeats,
    int attempts,
    @Nullable String error,
    @Nullable Instant since,
    @Nullable String cursor) {

  /**
   * Stands for the step during a clean-up, whose parts are in the job's journal. No step can have
   * this name.
   */
  public static final String CLEAN_UP = "(clean-up)";

  public boolean isCleaningUp() {
    return CLEAN_UP.equals(step);
  }

  /** With the attempts and repeats of one of a loop's open items. */
  public Position withTries(int failedAttempts, long repeated, @Nullable String cause) {
    return new Position(step, visit, repeated, 0, failedAttempts, cause, since, cursor);
  }

  public Position withError(String cause) {
    return new Position(step, visit, repeats, idleRepeats, attempts, cause, since, cursor);
  }

  /** At the start of another step. */
  public Position arriveAt(@Nullable String next) {
    return new Position(next, visit + 1, 0, 0, 0, null, null, null);
  }

  public Position begun(Instant now) {
    return since != null
        ? this
        : new Position(step, visit, repeats, idleRepeats, attempts, error, now, cursor);
  }

  /** After a call that changed something, which wipes out earlier failures. */
  public Position progressed() {
    return new Position(step, visit, repeats, 0, 0, null, since, cursor);
  }

  public Position repeated(boolean changed) {
    Position next =
        new Position(step, visit, repeats + 1, idleRepeats + 1, attempts, error, since, cursor);
    return changed ? next.progressed() : next;
  }

  public Position movedTo(@Nullable String place) {
    return new Position(step, visit, 0, 0, 0, null, since, place);
  }

  public Position failed(String cause) {
    return new Position(step, visit, repeats, 0, attempts + 1, cause, since, cursor);
  }

  /** Whether the step has had a call in an earlier turn. */
  public boolean hasBegun() {
    return since != null || isUnderWay();
  }

  /** Whether some of the step's work is done, so that its {@code if} is not tested again. */
  public boolean isUnderWay() {
    return repeats > 0 || cursor != null;
  }
}
