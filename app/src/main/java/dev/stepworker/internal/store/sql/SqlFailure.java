package dev.stepworker.internal.store.sql;

import java.sql.SQLException;

/** Carries the failure of one of the worker's own statements to the end of its transaction. */
public final class SqlFailure extends RuntimeException {
  public SqlFailure(SQLException cause) {
    super(cause);
  }
}
