package dev.stepworker.internal.store.job;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The ready jobs that share a workflow, a step and a start state. Whether a job may have a turn
 * depends only on these, so a tick decides it once for the whole group.
 *
 * @param crashed whether the jobs were running when a worker died
 */
public record ReadyGroup(String workflow, StartState startState, boolean crashed, String step) {
  /** The word for it in the database's format. */
  private static final String CRASHED = "suspect";

  /**
   * Reads a group's key, which the database computes in the column {@code jobs.lane}. Its three
   * parts are separated by spaces, which no name contains.
   */
  public static ReadyGroup parse(String key) {
    String[] parts = key.split(" ", 3);
    boolean crashed = parts[1].equals(CRASHED);
    return new ReadyGroup(
        parts[0],
        crashed ? StartState.STARTED : StartState.valueOf(parts[1].toUpperCase(Locale.ROOT)),
        crashed,
        parts[2]);
  }

  public String key() {
    return workflow + " " + (crashed ? CRASHED : startState.toString()) + " " + step;
  }

  // Written by hand, because the JVM takes 20 ms of each tick to set up a record's generated ones.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReadyGroup group
        && workflow.equals(group.workflow)
        && startState == group.startState
        && crashed == group.crashed
        && step.equals(group.step);
  }

  @Override
  public int hashCode() {
    return 31 * workflow.hashCode() + step.hashCode();
  }
}
