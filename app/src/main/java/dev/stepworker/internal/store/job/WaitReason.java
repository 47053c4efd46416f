package dev.stepworker.internal.store.job;

import java.util.Locale;

/** What keeps a pending job from being ready for a turn. */
public enum WaitReason {
  /** The start of another tick, whatever the clock says. */
  TICK,
  /** Its due time. */
  TIME,
  /** Its due time, after a failed attempt. */
  RETRY,
  /** An event or a person's decision, or else its due time. */
  EVENT;

  private final String word = name().toLowerCase(Locale.ROOT);

  @Override
  public String toString() {
    return word;
  }
}
