package dev.stepworker.internal.engine;

import dev.stepworker.internal.store.Tx;

/** Something that a call asked of the worker, to be done inside its checkpoint. */
@FunctionalInterface
interface Effect {
  void apply(Tx tx) throws Exception;
}
