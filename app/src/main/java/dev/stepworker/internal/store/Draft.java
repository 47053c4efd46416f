package dev.stepworker.internal.store;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A checked job that is ready to be stored. */
public record Draft(
    String workflow,
    String step,
    String title,
    String data,
    Terms terms,
    String invoker,
    @Nullable Instant scheduledFor) {
  /** How the job queues. */
  public record Terms(
      int priority,
      @Nullable Instant notBefore,
      boolean paused,
      List<String> tags,
      @Nullable String key,
      @Nullable Duration keyFor,
      List<Long> after) {}

  public Draft with(String otherTitle, String otherData) {
    return new Draft(workflow, step, otherTitle, otherData, terms, invoker, scheduledFor);
  }

  /** The job for one occurrence of a schedule. */
  public Draft scheduled(Instant occurrence) {
    return new Draft(workflow, step, title, data, terms, "cron", occurrence);
  }
}
