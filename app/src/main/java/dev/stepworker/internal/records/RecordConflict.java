package dev.stepworker.internal.records;

import dev.stepworker.api.WorkerException;

/** A record is no longer as it was seen. The work that saw it may simply be done again. */
public final class RecordConflict extends WorkerException {
  RecordConflict(String type) {
    super("someone else changed the same " + type + " record meanwhile");
  }
}
