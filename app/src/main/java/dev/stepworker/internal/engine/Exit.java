package dev.stepworker.internal.engine;

import dev.stepworker.internal.store.Ending;
import org.jspecify.annotations.Nullable;

/** How work at a step stopped: the step is done, or the turn ends. */
record Exit(boolean endsTurn, @Nullable Ending ending) {
  static final Exit DONE = new Exit(false, null);

  /** A checkpoint found the job paused, aborted or taken back. */
  static final Exit ALREADY_ENDED = new Exit(true, null);

  static Exit with(Ending ending) {
    return new Exit(true, ending);
  }
}
