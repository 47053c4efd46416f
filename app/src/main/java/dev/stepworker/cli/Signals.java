package dev.stepworker.cli;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Handles the signals that ask a process to end. A shutdown hook would also run on a step's {@code
 * System.exit}, which must count as a death.
 */
public final class Signals {
  private Signals() {}

  /** By reflection, since javac's warning about {@code sun.misc.Signal} cannot be suppressed. */
  public static void onStop(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      Method handle = signal.getMethod("handle", signal, handlerType);
      Object handler =
          Proxy.newProxyInstance(
              Signals.class.getClassLoader(),
              new Class<?>[] {handlerType},
              (proxy, method, args) -> {
                if (method.getDeclaringClass() == Object.class) {
                  return method.invoke(action, args);
                }
                action.run();
                return null;
              });
      for (String name : List.of("TERM", "INT", "HUP")) {
        handle.invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Signals.class)
          .warn("Signals will end this process as a kill does", e);
    }
  }
}
