package dev.stepworker.internal.engine.loop;

import dev.stepworker.internal.engine.decision.Decision;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Why a loop starts no further item. The items that run still finish, so this holds the reason
 * until they have, and keeps the weightiest of several.
 */
final class LoopStop {
  /** From the lightest to the weightiest. */
  enum Weight {
    /** The turn must end, and the loop goes on in a later one. */
    TURN_ENDS,
    /** An item has failed, and the loop waits for its retry. */
    RETRY,
    /** The step or the job ends. */
    FINAL,
    /** Nothing more can be stored, or the worker itself is in trouble. */
    BROKEN
  }

  private @Nullable Weight weight;
  private Callable<Decision> end = () -> Decision.PROCEED;

  /** {@code then} runs once no item does, and says how the loop stops. */
  void request(Weight how, Callable<Decision> then) {
    if (weight == null || how.compareTo(weight) > 0) {
      weight = how;
      end = then;
    }
  }

  void throwLater(Weight how, Throwable thrown) {
    request(
        how,
        () -> {
          if (thrown instanceof Error error) {
            throw error;
          }
          throw (Exception) thrown;
        });
  }

  boolean isRequested() {
    return weight != null;
  }

  Decision end() throws Exception {
    return end.call();
  }
}
