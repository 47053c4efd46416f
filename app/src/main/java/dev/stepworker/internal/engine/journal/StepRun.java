package dev.stepworker.internal.engine.journal;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.position.LoopCursor;
import org.jspecify.annotations.Nullable;

/**
 * One run of a step. Retries and repeats belong to the same run, and a restart begins another.
 *
 * @param key its part of the idempotency key; null until it begins a call
 * @param undoable whether the step had an undo when it began
 * @param outcome null until it is over
 * @param items null unless the step is a loop that has read its source
 * @param superseded whether a restart has gone back to this step or before it. The run is then kept
 *     only so that it can be undone
 * @param times null if it has not begun to work, or its job began under format 1
 */
public record StepRun(
    String step,
    @Nullable String key,
    boolean undoable,
    @Nullable StepOutcome outcome,
    @Nullable String error,
    @Nullable Items items,
    boolean undone,
    boolean superseded,
    @Nullable StepTimes times) {

  /** What became of a loop's items. */
  public record Items(long done, long failed, long skipped, long total) {
    public static Items of(LoopCursor loop) {
      return new Items(
          loop.done(),
          loop.failed(),
          loop.skipped(),
          loop.total() == null ? loop.taken() : loop.total());
    }
  }

  static StepRun of(String step) {
    return new StepRun(step, null, false, null, null, null, false, false, null);
  }

  /** The part of an idempotency key that tells one run of a job's steps from all others. */
  public static String key(long restarts, long visit) {
    return restarts + "-" + visit;
  }

  StepRun begun(String firstKey, boolean hasUndo) {
    return new StepRun(
        step, key == null ? firstKey : key, hasUndo, null, null, items, undone, superseded, times);
  }

  StepRun ended(StepOutcome how, @Nullable String cause, @Nullable Items counts) {
    return new StepRun(step, key, undoable, how, cause, counts, undone, superseded, times);
  }

  StepRun asUndone() {
    return new StepRun(step, key, undoable, outcome, error, items, true, superseded, times);
  }

  StepRun asSuperseded() {
    return new StepRun(step, key, undoable, outcome, error, items, undone, true, times);
  }

  StepRun withTimes(StepTimes others) {
    return new StepRun(step, key, undoable, outcome, error, items, undone, superseded, others);
  }

  /** Whether nothing but its times is known: it has neither begun a call nor ended. */
  boolean hasOnlyTimes() {
    return key == null && outcome == null;
  }

  /** Whether it has begun a call, and has not been undone since. */
  public boolean isInEffect() {
    return key != null && !undone;
  }

  boolean isOf(Step other) {
    return other.name().equals(step) || other.renamedFrom().contains(step);
  }
}
