package dev.stepworker.internal.engine.wait;

import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The matched events that may end one job's wait: those under its key, or without one, all of the
 * name. They go by their sequence numbers.
 */
public record WaitCandidates(JobRow job, String event, WaitIndexes.@Nullable Key key) {
  /** A sequence number up to which all candidates are older than that time. */
  public long lastBefore(Tx tx, Instant time) {
    return key == null
        ? tx.waits().lastBefore(event, time)
        : tx.waitIndexes().lastBefore(key, time);
  }

  /**
   * The next few that the job has not used. Gives nothing if the index lacks a part of what is
   * searched, which happens when a home with other definitions drops it.
   */
  public Optional<List<EventRow>> after(Tx tx, long sequence, WaitIndexes.Extent searched) {
    if (key == null) {
      return Optional.of(tx.waits().unusedAfter(job.id(), event, sequence));
    }
    return tx.waitIndexes()
        .extent(key.index())
        .filter(held -> held.includes(searched))
        .map(held -> tx.waitIndexes().unusedAfter(job.id(), key, sequence));
  }

  /** False for an event from before the job, and for the one that made the job. */
  public boolean counts(EventRow row) {
    return !row.createdAt().isBefore(job.createdAt())
        && !Objects.equals(job.origin().event(), row.id());
  }

  /** Files the job, so that it becomes ready when a candidate after that number is matched. */
  public void await(Tx tx, long seen) {
    if (key == null) {
      tx.waits().put(job.id(), event, job.createdAt(), seen);
    } else {
      tx.waitIndexes().await(job.id(), key, job.createdAt(), seen);
    }
  }

  /** The step's cursor for a job that has passed over all up to that number. */
  public StepCursor cursor(long seen) {
    return new StepCursor.EventsSeen(event, seen);
  }

  /** The number up to which the job has passed over them, if it has looked before. */
  public Optional<Long> seenAt(Position position) {
    return StepCursor.of(position, StepCursor.EventsSeen.class)
        .filter(cursor -> cursor.event().equals(event))
        .map(StepCursor.EventsSeen::sequence);
  }
}
