package dev.stepworker.internal.engine.cancel;

import dev.stepworker.internal.value.Durations;
import java.time.Duration;
import java.util.Optional;

/** A call was ended from outside, so whatever it did does not count. */
public final class CallCancelled extends Exception {
  private final CancelCause why;
  private final Duration timeout;
  private final String errorPrefix;

  CallCancelled(CancelCause why, Duration timeout, String errorPrefix) {
    super(why.name(), null, false, false);
    this.why = why;
    this.timeout = timeout;
    this.errorPrefix = errorPrefix;
  }

  /** The error to charge the job with. Only a timeout is the call's own fault. */
  public Optional<String> error() {
    return why == CancelCause.TIMEOUT
        ? Optional.of(errorPrefix + "timed out after " + Durations.format(timeout))
        : Optional.empty();
  }
}
