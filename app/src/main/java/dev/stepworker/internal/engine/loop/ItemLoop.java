package dev.stepworker.internal.engine.loop;

import dev.stepworker.internal.engine.decision.Decision;

/** One way to work through the items of a loop whose source is open. */
public interface ItemLoop {
  /** Proceeds when no item is left. Throws what a call threw. */
  Decision run() throws Exception;
}
