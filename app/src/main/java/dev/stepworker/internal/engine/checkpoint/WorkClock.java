package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.job.JobRow;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A job's working time during a turn: what its earlier turns have stored, and this turn so far. */
public final class WorkClock {
  private final EngineContext context;
  private final @Nullable Duration before;
  private final Duration turnBegan;

  public WorkClock(EngineContext context, JobRow job) {
    this.context = context;
    before = job.worked();
    turnBegan = context.stopwatch().read();
  }

  Instant now() {
    return context.now();
  }

  /** Null for a job that began under format 1, since a part of its time would be missing. */
  @Nullable Long millis() {
    // A test's clock may be set back.
    return before == null
        ? null
        : before.toMillis() + Math.max(0, context.stopwatch().read().minus(turnBegan).toMillis());
  }
}
