package dev.stepworker;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.engine.Engine;
import dev.stepworker.model.Backfill;
import java.time.Instant;
import java.util.List;

/** Pauses, resumes and backfills a {@link Worker}'s schedules. Thread-safe. */
public final class Schedules {
  private final Engine engine;

  Schedules(Engine engine) {
    this.engine = engine;
  }

  /**
   * Pauses a workflow's schedule on all machines, until {@link #resume}. Its occurrences are
   * dropped meanwhile, and its jobs go on.
   */
  public void pause(String workflow) {
    engine.pauser().pause(workflow, null);
  }

  /** The same, up to a time in the future. An occurrence at that very time runs. */
  public void pause(String workflow, Instant until) {
    engine.pauser().pause(workflow, requireNonNull(until));
  }

  /** Ends a schedule's pause, and gives whether it had one. */
  public boolean resume(String workflow) {
    return engine.pauser().resume(workflow);
  }

  /**
   * Creates a job for each of a schedule's past occurrences that the backfill takes, at most 1,000,
   * and gives their ids, oldest first. Ticks run them in that order, one at a time.
   */
  public List<Long> backfill(Backfill backfill) {
    return engine.backfill(backfill);
  }

  /** The occurrences that {@link #backfill} would take, oldest first. */
  public List<Instant> dryRun(Backfill backfill) {
    return engine.planBackfill(backfill);
  }
}
