package dev.stepworker.internal.view;

import dev.stepworker.Worker;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.engine.EngineExplanations;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.engine.stay.Supervisor;
import dev.stepworker.internal.reason.Explanations;
import dev.stepworker.internal.value.IdlePeriod;
import dev.stepworker.model.TickOptions;
import java.lang.reflect.Method;
import java.util.Optional;

/**
 * Reaches the two methods of {@link Worker} that the command, the page and the test kit need, and
 * that the public API leaves out. Java cannot open a method to another package alone, so this takes
 * reflection.
 */
public final class WorkerAccess {
  private WorkerAccess() {}

  public static Explanations explanations(Worker worker) {
    return new EngineExplanations(engine(worker));
  }

  /**
   * Returns when the worker is stopped or the supervisor ends it, and the last calls have ended.
   */
  public static void stay(Worker worker, TickOptions options, Supervisor supervisor) {
    Engine engine = engine(worker);
    engine.checked(options.filter());
    engine.staying(options, supervisor, worker::refresh).run();
  }

  /** Until when ticks have nothing to do. Empty if the next one must run in full. */
  public static Optional<IdlePeriod> idlePeriod(Worker worker) {
    return engine(worker).idlePeriod();
  }

  private static Engine engine(Worker worker) {
    try {
      return (Engine) opened(Worker.class.getDeclaredMethod("engine")).invoke(worker);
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
