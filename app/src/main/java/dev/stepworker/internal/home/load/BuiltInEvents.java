package dev.stepworker.internal.home.load;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.util.Map;

/** The events that every home has. */
public final class BuiltInEvents {
  public static final Map<String, EventType> BY_NAME =
      Map.of(
          "job.done", ending("job.done", "A job is done"),
          "job.failed", ending("job.failed", "A job has failed"),
          "job.aborted", ending("job.aborted", "A job was aborted"));

  private BuiltInEvents() {}

  private static EventType ending(String name, String label) {
    return EventType.named(name)
        .label(label)
        .group("Jobs")
        .field(
            Field.of("job", FieldType.JSON)
                .description("Its id, workflow, title, step, tags, data and error"));
  }
}
