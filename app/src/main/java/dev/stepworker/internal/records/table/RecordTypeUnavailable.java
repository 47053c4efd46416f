package dev.stepworker.internal.records.table;

import dev.stepworker.api.WorkerException;
import org.jspecify.annotations.Nullable;

/** A record type cannot be used now, which is no fault of the item that a loop is at. */
public final class RecordTypeUnavailable extends WorkerException {
  public RecordTypeUnavailable(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
