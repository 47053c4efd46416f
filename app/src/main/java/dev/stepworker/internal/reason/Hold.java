package dev.stepworker.internal.reason;

import dev.stepworker.model.Cause;
import java.time.Instant;
import java.util.Optional;

/**
 * One thing that keeps a job from running. Where a hold has a {@code note}, that is the text of the
 * column {@code reason}. Any release may have written it, so it is shown as it is.
 */
public sealed interface Hold extends Reason permits NeedsPerson, Waiting, NeedsTurn {
  /** The name that {@link Cause#kind} and JSON give it. A released name never changes. */
  String kind();

  /** When it ends by itself; empty if that is not a matter of time. */
  default Optional<Instant> clearsAt() {
    return Optional.empty();
  }

  /** What a person can do to end it now. */
  default Optional<Remedy> remedy() {
    return Optional.empty();
  }
}
