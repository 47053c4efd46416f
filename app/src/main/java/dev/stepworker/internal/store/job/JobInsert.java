package dev.stepworker.internal.store.job;

import dev.stepworker.internal.store.event.Origin;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checked job that is ready to be stored.
 *
 * @param awaits the events that its steps will wait for
 * @param parent null unless it is a child job
 */
public record JobInsert(
    String workflow,
    String step,
    String title,
    String data,
    Options options,
    List<String> awaits,
    List<String> locks,
    Provenance provenance,
    @Nullable ParentLink parent) {
  /** How the job queues. */
  public record Options(
      int priority,
      @Nullable Instant notBefore,
      boolean paused,
      List<String> tags,
      @Nullable String key,
      @Nullable Duration keyFor,
      List<Long> after) {}

  /** Where the job comes from; the event, as JSON, and the debounce key are a rule's. */
  public record Provenance(
      String invoker,
      @Nullable Instant scheduledFor,
      Origin origin,
      @Nullable String event,
      @Nullable String debounce) {}

  public String invoker() {
    return provenance.invoker();
  }

  public JobInsert with(String otherTitle, String otherData) {
    return new JobInsert(
        workflow, step, otherTitle, otherData, options, awaits, locks, provenance, parent);
  }

  public JobInsert withLocks(List<String> names) {
    return new JobInsert(workflow, step, title, data, options, awaits, names, provenance, parent);
  }

  public JobInsert withoutKeyAndDependencies() {
    Options plain =
        new Options(
            options.priority(),
            options.notBefore(),
            options.paused(),
            options.tags(),
            null,
            null,
            List.of());
    return new JobInsert(workflow, step, title, data, plain, awaits, locks, provenance, parent);
  }

  public JobInsert born(Provenance other) {
    return new JobInsert(workflow, step, title, data, options, awaits, locks, other, parent);
  }

  public JobInsert asChild(ParentLink link) {
    return new JobInsert(workflow, step, title, data, options, awaits, locks, provenance, link);
  }

  /** The job for one occurrence of a schedule. */
  public JobInsert scheduled(Instant occurrence) {
    return born(new Provenance("cron", occurrence, Origin.NONE, null, null));
  }

  public JobInsert causedBy(Origin origin) {
    return born(new Provenance(invoker(), null, origin, null, null));
  }
}
