package dev.stepworker.internal.engine.journal;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a step, or a part of a clean-up, came to its end. */
public enum StepOutcome {
  DONE,
  FAILED,
  SKIPPED;

  private final String word = name().toLowerCase(Locale.ROOT);

  static @Nullable StepOutcome parse(@Nullable Object word) {
    return word == null ? null : valueOf(word.toString().toUpperCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return word;
  }
}
