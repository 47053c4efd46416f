package dev.stepworker.api;

import org.jspecify.annotations.Nullable;

/** A value, name or definition is wrong or past a limit. Nothing was changed. */
public final class BadInputException extends WorkerException {
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
