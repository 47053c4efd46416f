package dev.stepworker.internal.store;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;

/**
 * Lends the connection to a user's callback. The callback must not end the transaction, which holds
 * other jobs' checkpoints too.
 */
final class LentConnection {
  private static final Set<String> REFUSED = Set.of("commit", "rollback", "setAutoCommit", "abort");

  private LentConnection() {}

  static Connection of(Connection connection) {
    return (Connection)
        Proxy.newProxyInstance(
            LentConnection.class.getClassLoader(),
            new Class<?>[] {Connection.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("close")) {
                return null;
              }
              if (REFUSED.contains(method.getName())) {
                throw new SQLException(
                    method.getName()
                        + " is not allowed in a checkpoint's callback: the worker ends the"
                        + " transaction");
              }
              try {
                return method.invoke(connection, arguments);
              } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
              }
            });
  }
}
