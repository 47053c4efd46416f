package dev.stepworker.api;

import org.jspecify.annotations.Nullable;

/** An operation failed. The message gives the cause and the fix, and is fit to show to a user. */
public class WorkerException extends RuntimeException {
  public WorkerException(String message) {
    super(message);
  }

  public WorkerException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
