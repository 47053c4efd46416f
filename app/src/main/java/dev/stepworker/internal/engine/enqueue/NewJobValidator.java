package dev.stepworker.internal.engine.enqueue;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Notation;
import dev.stepworker.internal.value.Times;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a new job against its workflow. */
public final class NewJobValidator {
  private NewJobValidator() {}

  /** Relative paths among the inputs start at {@code base}. */
  public static JobInsert check(EngineContext context, NewJob job, Path base, String invoker) {
    Workflow workflow = context.definitions().workflow(job.workflow());
    Map<String, @Nullable Object> data =
        Fields.bind(
            workflow.inputs(),
            References.store(context.definitions(), workflow.inputs(), job.data()),
            job.texts(),
            base,
            context.settings().zone(),
            new Notation(job.format(), false));
    return of(context, workflow, job, data, invoker);
  }

  /** The job with {@code data}, which fits the workflow's inputs, in place of its own. */
  public static JobInsert of(
      EngineContext context,
      Workflow workflow,
      NewJob job,
      Map<String, @Nullable Object> data,
      String invoker) {
    return withoutLocks(context, workflow, job, data, invoker)
        .withLocks(LockNames.of(workflow, data, context.settings()));
  }

  /** As {@link #of}, for data that may lack what the locks need. */
  static JobInsert withoutLocks(
      EngineContext context,
      Workflow workflow,
      NewJob job,
      Map<String, @Nullable Object> data,
      String invoker) {
    String json = Json.writeData(data);
    int priority = job.priority().orElse(workflow.priority());
    Instant notBefore =
        job.delay().isPresent() ? context.now().plus(job.delay().get()) : job.at().orElse(null);
    checkTime(notBefore);
    List<String> tags =
        Stream.concat(workflow.tags().stream(), job.tags().stream()).distinct().toList();
    String title =
        Scopes.title(
            context,
            workflow,
            () -> Scopes.unstoredJob(workflow.name(), priority, invoker),
            new JobData(data),
            workflow.name());
    return new JobInsert(
        workflow.name(),
        workflow.steps().get(0).name(),
        title,
        json,
        new JobInsert.Options(
            priority,
            notBefore,
            job.isPaused(),
            tags,
            job.key().orElse(null),
            job.keyFor().orElse(null),
            job.after()),
        AwaitedEvents.of(workflow.steps()),
        List.of(),
        new JobInsert.Provenance(invoker, null, Origin.NONE, null, null),
        null);
  }

  public static void checkTime(@Nullable Instant time) {
    if (time != null && (time.isAfter(Times.LATEST) || time.isBefore(Instant.EPOCH))) {
      throw new BadInputException(
          "the time " + time + " is out of range: give one between the years 1970 and 9999");
    }
  }
}
