package dev.stepworker.internal.outcome;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How a call ended, for the engine to act on. */
public record Verdict(Kind kind, String reason, @Nullable Duration delay, @Nullable Instant until) {
  /** The six outcomes. */
  public enum Kind {
    DONE,
    REPEAT,
    SUSPEND,
    FINISH_JOB,
    FAIL,
    ABORT
  }

  public static Verdict of(Kind kind, String reason) {
    return new Verdict(kind, reason, null, null);
  }

  public static Verdict inside(Opaque outcome) {
    return outcome.verdict;
  }
}
