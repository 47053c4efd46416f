package dev.stepworker.internal.view;

import dev.stepworker.Worker;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.reason.Explanations;
import java.lang.reflect.Method;

/**
 * Reaches the two methods of {@link Worker} that the page and the test kit need, and that the
 * public API leaves out. Java cannot open a method to another package alone, so this takes
 * reflection.
 */
public final class WorkerAccess {
  private WorkerAccess() {}

  public static Explanations explanations(Worker worker) {
    try {
      return (Explanations) opened(Worker.class.getDeclaredMethod("explanations")).invoke(worker);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Worker.Builder withHooks(Worker.Builder builder, EngineHooks hooks) {
    try {
      return (Worker.Builder)
          opened(Worker.Builder.class.getDeclaredMethod("hooks", EngineHooks.class))
              .invoke(builder, hooks);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Method opened(Method method) {
    method.setAccessible(true);
    return method;
  }
}
