package dev.stepworker.api;

import org.jspecify.annotations.Nullable;

/** The database is busy or unreachable. The same operation may work later. */
public final class UnavailableException extends WorkerException {
  public UnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
