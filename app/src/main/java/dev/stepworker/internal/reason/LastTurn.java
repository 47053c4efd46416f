package dev.stepworker.internal.reason;

import org.jspecify.annotations.Nullable;

/** How a job's last turn ended, where that explains why the job needs another. */
public sealed interface LastTurn extends Reason {
  record WorkerDied() implements LastTurn {
    @Override
    public String text(Wording words) {
      return "its worker died during this step";
    }
  }

  /**
   * The turn said why it ended.
   *
   * @param note the text of the column {@code reason}
   * @param error the failed attempt's error; null in a list of jobs, which shows it separately
   */
  record Noted(String note, @Nullable String error) implements LastTurn {
    @Override
    public String text(Wording words) {
      return error == null ? note : note + ": " + Phrases.excerpt(error);
    }
  }
}
