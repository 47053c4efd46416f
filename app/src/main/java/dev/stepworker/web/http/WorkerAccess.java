package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.internal.reason.Explanations;
import java.lang.reflect.Method;

/** Reaches the one method of {@link Worker} that the page needs and the public API leaves out. */
public final class WorkerAccess {
  private WorkerAccess() {}

  public static Explanations explanations(Worker worker) {
    try {
      Method getter = Worker.class.getDeclaredMethod("explanations");
      getter.setAccessible(true);
      return (Explanations) getter.invoke(worker);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
