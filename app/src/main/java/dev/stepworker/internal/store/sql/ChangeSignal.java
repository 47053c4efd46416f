package dev.stepworker.internal.store.sql;

import java.sql.SQLException;

/** A connection's way to learn that another one may have stored new work. */
public interface ChangeSignal extends AutoCloseable {
  /** Waits for a moment at most, and gives whether there may be new work. */
  boolean await() throws SQLException;

  /** It leaves the connection open. */
  @Override
  default void close() {}
}
