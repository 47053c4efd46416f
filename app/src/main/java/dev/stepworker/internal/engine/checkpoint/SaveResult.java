package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.internal.store.claim.TurnResult;

/** What became of a checkpoint. */
public sealed interface SaveResult {
  /** It is durable, and the turn goes on. */
  record Stored() implements SaveResult {}

  /** It is durable. A person has asked for a pause, which waits for the calls that still run. */
  record PauseRequested() implements SaveResult {}

  /** It is durable, and was the turn's last. A request to pause may have made it so. */
  record Ended(TurnResult result) implements SaveResult {}

  /** The job was aborted or taken back, and nothing was changed. */
  record Lost() implements SaveResult {}

  /** It cannot be stored as it is, and the buffer is back before the calls that it held. */
  record Refused(Throwable cause) implements SaveResult {}
}
