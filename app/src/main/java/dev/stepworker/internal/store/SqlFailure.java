package dev.stepworker.internal.store;

import java.sql.SQLException;

/** Carries the failure of one of the worker's own statements to the end of its transaction. */
final class SqlFailure extends RuntimeException {
  SqlFailure(SQLException cause) {
    super(cause);
  }
}
