package dev.stepworker.internal.store.job;

import org.jspecify.annotations.Nullable;

/**
 * The ready jobs that are alike in all that decides whether they may have a turn.
 *
 * @param suspect whether they were running when a worker died
 */
public record ReadyGroup(String workflow, StartState startState, boolean suspect, String step) {
  private static final String SUSPECT = "suspect";

  /** Reads the generated column of that name. Names have no spaces. */
  public static ReadyGroup parse(String key) {
    String[] parts = key.split(" ", 3);
    boolean suspect = parts[1].equals(SUSPECT);
    return new ReadyGroup(
        parts[0],
        suspect ? StartState.STARTED : JobRow.constant(StartState.class, parts[1]),
        suspect,
        parts[2]);
  }

  public String key() {
    return workflow + " " + (suspect ? SUSPECT : startState.toString()) + " " + step;
  }

  // By hand, since linking a record's own costs each tick 20 ms.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReadyGroup group
        && workflow.equals(group.workflow)
        && startState == group.startState
        && suspect == group.suspect
        && step.equals(group.step);
  }

  @Override
  public int hashCode() {
    return 31 * workflow.hashCode() + step.hashCode();
  }
}
