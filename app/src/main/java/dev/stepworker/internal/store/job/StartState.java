package dev.stepworker.internal.store.job;

import java.util.Locale;

/** Whether a job has begun. */
public enum StartState {
  /** Begins at whatever step is first when it gets its turn. */
  NEW,
  /** Has had a turn, and is unfinished. */
  STARTED,
  /** Has a position, but was finished since its last turn. */
  RETURNING;

  private final String word = name().toLowerCase(Locale.ROOT);

  @Override
  public String toString() {
    return word;
  }
}
