package dev.stepworker.testing;

import dev.stepworker.internal.store.job.Position;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checkpoint, with the calls whose work it stores.
 *
 * @param number counted from 1 over all the jobs of a run
 * @param step where the job stands; null after its last
 * @param inCleanup whether the calls are those of undos and {@code finally} steps
 */
record CrashPoint(
    int number,
    long job,
    String workflow,
    @Nullable String step,
    List<Call> calls,
    boolean inCleanup) {
  /** The item is null outside a loop. */
  record Call(String step, @Nullable String item) {}

  @Override
  public String toString() {
    String where = "job " + job + " (" + workflow + "), ";
    if (calls.isEmpty() && Position.CLEAN_UP.equals(step)) {
      return where + "in its clean-up, with no call to repeat";
    } else if (calls.isEmpty()) {
      return where
          + (step == null ? "at its end" : "at step '" + step + "', with no call to repeat");
    }
    Call first = calls.get(0);
    Call last = calls.get(calls.size() - 1);
    String after =
        where + (inCleanup ? "after clean-up step '" : "after step '") + last.step() + "'";
    if (last.item() == null) {
      return after + (calls.size() > 1 ? ", " + calls.size() + " calls" : "");
    }
    return after
        + (first.equals(last) ? ", item " : ", items " + first.item() + " to ")
        + last.item();
  }
}
