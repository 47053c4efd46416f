package dev.stepworker.internal.engine.call;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Item;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.JsonBinding;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One item of a loop.
 *
 * @param number counted from 1
 * @param position where a cursor goes on after it
 * @param defect why no call can work on it
 */
public record LoopItem(
    long number, @Nullable String position, @Nullable Object value, @Nullable String defect)
    implements Item {
  private static final int MAX_BYTES = 1 << 20;

  /** The value as JSON, if it is within the limit. */
  public static String toJson(long number, @Nullable Object plain) {
    String json = Json.write(plain);
    if (Json.exceeds(json, MAX_BYTES + 2) && Json.exceeds(Json.text(plain), MAX_BYTES)) {
      throw new BadInputException(
          "item "
              + number
              + " is over the limit of 1 MiB: loop over paths or ids instead of their content");
    }
    return json;
  }

  /**
   * Its part of the idempotency key. A cursor's numbers shift when rows go; its positions do not.
   */
  String key() {
    return position == null ? Long.toString(number) : CallKeys.digest(position);
  }

  @Override
  public String text() {
    return Json.text(value);
  }

  @Override
  public Data fields() {
    return new JobData(Json.object(value));
  }

  @Override
  public <T> T as(Class<T> type) {
    if (value == null) {
      throw new BadInputException("the item is null, not a " + type.getSimpleName());
    }
    if (type == Path.class && value instanceof String path) {
      return type.cast(Path.of(path));
    }
    return type.isInstance(value) ? type.cast(value) : JsonBinding.convert(value, type);
  }
}
