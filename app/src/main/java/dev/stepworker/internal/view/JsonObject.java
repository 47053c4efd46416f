package dev.stepworker.internal.view;

import dev.stepworker.internal.value.Times;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object whose fields keep their order, and may be null. */
public final class JsonObject {
  private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

  public JsonObject put(String name, @Nullable Object plain) {
    fields.put(name, plain);
    return this;
  }

  public JsonObject time(String name, @Nullable Instant time) {
    return put(name, time == null ? null : Times.utc(time));
  }

  /** A number of seconds, to the millisecond. */
  public JsonObject seconds(String name, @Nullable Duration duration) {
    return put(name, duration == null ? null : BigDecimal.valueOf(duration.toMillis(), 3));
  }

  public Map<String, @Nullable Object> map() {
    return fields;
  }
}
