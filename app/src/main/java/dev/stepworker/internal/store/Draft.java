package dev.stepworker.internal.store;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checked job that is ready to be stored.
 *
 * @param awaits the events that its steps will wait for
 */
public record Draft(
    String workflow,
    String step,
    String title,
    String data,
    Terms terms,
    List<String> awaits,
    Birth birth) {
  /** How the job queues. */
  public record Terms(
      int priority,
      @Nullable Instant notBefore,
      boolean paused,
      List<String> tags,
      @Nullable String key,
      @Nullable Duration keyFor,
      List<Long> after) {}

  /** Where the job comes from; the event, as JSON, and the debounce key are a rule's. */
  public record Birth(
      String invoker,
      @Nullable Instant scheduledFor,
      Origin origin,
      @Nullable String event,
      @Nullable String debounce) {}

  public String invoker() {
    return birth.invoker();
  }

  public Draft with(String otherTitle, String otherData) {
    return new Draft(workflow, step, otherTitle, otherData, terms, awaits, birth);
  }

  public Draft born(Birth other) {
    return new Draft(workflow, step, title, data, terms, awaits, other);
  }

  /** The job for one occurrence of a schedule. */
  public Draft scheduled(Instant occurrence) {
    return born(new Birth("cron", occurrence, Origin.NONE, null, null));
  }

  public Draft causedBy(Origin origin) {
    return born(new Birth(invoker(), null, origin, null, null));
  }
}
