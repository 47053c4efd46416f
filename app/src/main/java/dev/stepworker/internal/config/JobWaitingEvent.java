package dev.stepworker.internal.config;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;

/**
 * The event of a job that begins to wait for an approval. It is newer than the first release, so a
 * home's own event of the same name wins over it, and the worker then emits none.
 */
public final class JobWaitingEvent {
  public static final String NAME = "job.waiting";

  public static final EventType TYPE =
      EventType.named(NAME)
          .label("A job waits for an approval")
          .group("Jobs")
          .field(
              Field.of("job", FieldType.JSON)
                  .description("Its id, workflow, title, step, tags and data"))
          .field(Field.of("prompt", FieldType.STRING).description("What it asks"))
          .field(
              Field.of("deadline", FieldType.TIME)
                  .optional()
                  .description("When the step fails if nobody has decided"));

  private JobWaitingEvent() {}

  /** Whether this is the built-in event, and not a home's own of the same name. */
  public static boolean is(EventType event) {
    return TYPE.equals(event);
  }

  /** Whether the home leaves the name to the built-in event. */
  public static boolean isIn(RuleDefinitions home) {
    try {
      return is(home.event(NAME));
    } catch (BadInputException e) {
      // Only the home's own can be broken.
      return false;
    }
  }
}
