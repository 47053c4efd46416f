package dev.stepworker.internal.engine.position;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.value.Json;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An item that a loop has taken from its source and has not finished. It is stored with its value,
 * since a source may no longer have it when the job goes on.
 *
 * @param position where a source that is not frozen goes on after it
 * @param again whether it has failed before, and is being run again on request
 * @param tries its own attempts and repeats, as a job has them for a step
 * @param data what its calls have set so far, if the loop collects that
 * @param child the slot of the child job that was started for it
 */
public record OpenItem(
    long number,
    @Nullable String position,
    @Nullable Object value,
    boolean again,
    Tries tries,
    Map<String, @Nullable Object> data,
    @Nullable String child) {

  /**
   * What the calls for an item have come to.
   *
   * @param dueAt null unless it waits for a retry, or for a time that its call named
   * @param deaths how often in a row a worker has died during its call
   */
  public record Tries(
      int attempts,
      long repeats,
      int idleRepeats,
      @Nullable String error,
      @Nullable Instant dueAt,
      int deaths) {

    /** A call that has come to an end has not killed its worker. */
    public Tries(
        int attempts,
        long repeats,
        int idleRepeats,
        @Nullable String error,
        @Nullable Instant dueAt) {
      this(attempts, repeats, idleRepeats, error, dueAt, 0);
    }

    public Tries afterDeath() {
      return new Tries(attempts, repeats, idleRepeats, error, dueAt, deaths + 1);
    }

    public static final Tries NONE = new Tries(0, 0, 0, null, null);

    public Tries failed(String cause, @Nullable Instant retryAt) {
      return new Tries(attempts + 1, repeats, 0, cause, retryAt);
    }

    /**
     * After a call that asked for another. One that changed something wipes out earlier failures.
     */
    public Tries repeated(boolean changed) {
      return changed
          ? new Tries(0, repeats + 1, 0, null, null)
          : new Tries(attempts, repeats + 1, idleRepeats + 1, error, null);
    }

    public Tries suspended(boolean changed, @Nullable Instant until) {
      return changed
          ? new Tries(0, repeats, 0, null, until)
          : new Tries(attempts, repeats, idleRepeats, error, until);
    }

    /** After a resume. The repeats stay, since they are part of the idempotency key. */
    public Tries afresh() {
      return new Tries(0, repeats, 0, null, error == null ? dueAt : null);
    }
  }

  public OpenItem with(Tries changed) {
    return new OpenItem(number, position, value, again, changed, data, child);
  }

  public OpenItem withData(Map<String, @Nullable Object> changed) {
    return new OpenItem(number, position, value, again, tries, changed, child);
  }

  public OpenItem withChild(@Nullable String slot) {
    return new OpenItem(number, position, value, again, tries, data, slot);
  }

  static OpenItem parse(@Nullable Object plain) {
    Map<String, @Nullable Object> map = Json.object(plain);
    Long due = (Long) map.get("due");
    return new OpenItem(
        count(map, "number"),
        (String) map.get("at"),
        map.get("value"),
        map.containsKey("again"),
        new Tries(
            (int) count(map, "attempts"),
            count(map, "repeats"),
            (int) count(map, "idle"),
            (String) map.get("error"),
            due == null ? null : Instant.ofEpochMilli(due),
            (int) count(map, "deaths")),
        Json.object(map.getOrDefault("data", Map.of())),
        (String) map.get("child"));
  }

  /** Leaves out what most items lack, since all open items are stored with each checkpoint. */
  Map<String, @Nullable Object> toPlain() {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    map.put("number", number);
    map.put("value", value);
    if (position != null) {
      map.put("at", position);
    }
    if (again) {
      map.put("again", true);
    }
    if (child != null) {
      map.put("child", child);
    }
    if (tries.deaths() > 0) {
      map.put("deaths", tries.deaths());
    }
    if (!data.isEmpty()) {
      map.put("data", data);
    }
    if (tries.attempts() > 0 || tries.repeats() > 0 || tries.dueAt() != null) {
      map.put("attempts", tries.attempts());
      map.put("repeats", tries.repeats());
      map.put("idle", tries.idleRepeats());
      map.put("error", tries.error());
      map.put("due", tries.dueAt() == null ? null : tries.dueAt().toEpochMilli());
    }
    return map;
  }

  static long count(Map<String, @Nullable Object> map, String name) {
    return (Long) requireNonNullElse(map.get(name), 0L);
  }
}
