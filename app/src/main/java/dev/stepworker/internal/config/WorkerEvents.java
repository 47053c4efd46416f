package dev.stepworker.internal.config;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The worker's own events that are newer than the first release. A home's own event of the same
 * name wins over such an event, and the worker then emits none.
 */
public final class WorkerEvents {
  private static final Field JOB =
      Field.of("job", FieldType.JSON).description("Its id, workflow, title, step, tags and data");

  public static final EventType JOB_WAITING =
      EventType.named("job.waiting")
          .label("A job waits for an approval")
          .group("Jobs")
          .field(JOB)
          .field(Field.of("prompt", FieldType.STRING).description("What it asks"))
          .field(
              Field.of("deadline", FieldType.TIME)
                  .optional()
                  .description("When the step fails if nobody has decided"));

  public static final EventType JOB_SLOW =
      EventType.named("job.slow")
          .label("A job is slow")
          .group("Jobs")
          .field(JOB)
          .field(Field.of("started_at", FieldType.TIME).description("When its time began"))
          .field(Field.of("slow_after", FieldType.DURATION).description("Its workflow's limit"));

  public static final EventType WORKFLOW_FAILING =
      streak("workflow.failing", "A workflow is failing");

  public static final EventType WORKFLOW_RECOVERED =
      streak("workflow.recovered", "A workflow has recovered");

  public static final EventType SCHEDULE_LATE =
      EventType.named("schedule.late")
          .label("A schedule is held up")
          .group("Alerts")
          .field(Field.of("workflow", FieldType.STRING).description("The schedule's workflow"))
          .field(Field.of("problem", FieldType.STRING).description("What holds it up"));

  public static final EventType WORKER_BROKEN =
      EventType.named("worker.broken")
          .label("A definition is broken, or work is set aside")
          .group("Alerts")
          .field(Field.of("subject", FieldType.STRING).description("The file, or the work"))
          .field(Field.of("problem", FieldType.STRING).description("What is wrong"))
          .field(Field.of("host", FieldType.STRING).description("The machine that found it"))
          .field(
              Field.of("workflow", FieldType.STRING)
                  .optional()
                  .description("The workflow, if the file defines one"));

  public static final Map<String, EventType> BY_NAME =
      Stream.of(
              JOB_WAITING,
              JOB_SLOW,
              WORKFLOW_FAILING,
              WORKFLOW_RECOVERED,
              SCHEDULE_LATE,
              WORKER_BROKEN)
          .collect(Collectors.toUnmodifiableMap(EventType::name, event -> event));

  private WorkerEvents() {}

  private static EventType streak(String name, String label) {
    return EventType.named(name)
        .label(label)
        .group("Alerts")
        .field(JOB)
        .field(Field.of("workflow", FieldType.STRING).description("The job's workflow"))
        .field(Field.of("failures", FieldType.INT).description("How many jobs failed in a row"))
        .field(Field.of("since", FieldType.TIME).description("When the first of them ended"));
  }

  /** Whether this is one of these events, and not a home's own of the same name. */
  public static boolean is(EventType event) {
    return event.equals(BY_NAME.get(event.name()));
  }

  /** Whether the home leaves the name to this event. It may have to load the plugins. */
  public static boolean isIn(RuleDefinitions home, EventType event) {
    try {
      return event.equals(home.event(event.name()));
    } catch (BadInputException e) {
      // Only the home's own can be broken.
      return false;
    }
  }
}
