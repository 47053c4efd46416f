package dev.stepworker.model;

import java.util.Locale;

/** The six states of a job. {@code toString} gives the name that users see. */
public enum JobState {
  PENDING,
  RUNNING,
  PAUSED,
  DONE,
  FAILED,
  ABORTED;

  private final String word = name().toLowerCase(Locale.ROOT);

  public boolean isUnfinished() {
    return this == PENDING || this == RUNNING || this == PAUSED;
  }

  @Override
  public String toString() {
    return word;
  }
}
