package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.store.Tx;

/** Something that a call asked of the worker, to be done inside its checkpoint. */
@FunctionalInterface
public interface Effect {
  void apply(Tx tx) throws Exception;
}
