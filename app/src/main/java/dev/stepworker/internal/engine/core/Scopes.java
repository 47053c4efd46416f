package dev.stepworker.internal.engine.core;

import dev.stepworker.api.Data;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Times;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What expressions see. */
public final class Scopes {
  private Scopes() {}

  /** Without secrets, for values that may be stored. */
  public static Scope of(
      EngineContext context, Supplier<Map<String, @Nullable Object>> job, Data data) {
    return name ->
        switch (name) {
          case "data" -> data.toMap();
          case "job" -> job.get();
          case "globals" -> context.settings().globals();
          case "now" -> context.now();
          default -> null;
        };
  }

  public static Scope withSecrets(EngineContext context, Scope scope) {
    return name -> name.equals("secrets") ? context.secrets().values() : scope.variable(name);
  }

  public static Map<String, @Nullable Object> job(JobRow job, Position position) {
    Map<String, @Nullable Object> values =
        unstoredJob(job.workflow(), job.priority(), job.invoker());
    values.put("id", job.id());
    values.put("tags", job.tags());
    values.put("scheduled_for", job.scheduledFor() == null ? null : Times.utc(job.scheduledFor()));
    values.put("step", position.isCleaningUp() ? "clean-up" : position.step());
    values.put("attempt", position.attempts() + 1L);
    return values;
  }

  public static Map<String, @Nullable Object> unstoredJob(
      String workflow, long priority, String invoker) {
    return new HashMap<>(Map.of("workflow", workflow, "priority", priority, "invoker", invoker));
  }

  /** A title only labels a job, so a mistake in it must not hold the job up. */
  public static String title(
      EngineContext context,
      Workflow workflow,
      Supplier<Map<String, @Nullable Object>> job,
      Data data,
      String fallback) {
    try {
      if (workflow.computedTitle().isPresent()) {
        return context.storableLine(workflow.computedTitle().get().apply(data));
      }
      return workflow.title().isEmpty()
          ? workflow.name()
          : context.storableLine(Templates.text(workflow.title().get(), of(context, job, data)));
    } catch (RuntimeException | Error e) {
      return fallback;
    }
  }
}
