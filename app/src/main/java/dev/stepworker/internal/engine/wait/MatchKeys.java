package dev.stepworker.internal.engine.wait;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.JsonLookup;
import dev.stepworker.internal.value.Spellings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of {@link WaitIndexes}. Values that an expression finds equal must have the same key;
 * others may. Keys are stored, so how they are made must not change.
 */
final class MatchKeys {
  /**
   * Where one of a key's values is in an event.
   *
   * @param isObject whether the field holds references, of which the stored event shows only a part
   */
  record Path(List<String> keys, boolean isObject) {}

  private MatchKeys() {}

  static String write(List<Path> paths) {
    return Json.write(paths.stream().map(path -> List.of(path.keys(), path.isObject())).toList());
  }

  static List<Path> read(String json) {
    List<Path> paths = new ArrayList<>();
    for (Object each : (List<?>) requireNonNull(Json.parse(json))) {
      List<?> parts = (List<?>) each;
      paths.add(
          new Path(
              ((List<?>) parts.get(0)).stream().map(Object::toString).toList(),
              (Boolean) parts.get(1)));
    }
    return paths;
  }

  /** The key of a job's plain values. */
  static long of(List<@Nullable Object> values) {
    return hash(Json.write(values.stream().map(MatchKeys::spell).toList()));
  }

  /** The key of an event's fields; none if one is missing, so that the condition cannot hold. */
  static OptionalLong ofEvent(String fields, List<Path> paths) {
    List<@Nullable Object> values = new ArrayList<>();
    try {
      for (Path path : paths) {
        Object value = JsonLookup.find(fields, path.keys());
        boolean missing = JsonLookup.MISSING.equals(value);
        if (value instanceof Map<?, ?>) {
          Object id =
              JsonLookup.find(
                  fields, Stream.concat(path.keys().stream(), Stream.of("id")).toList());
          value = JsonLookup.MISSING.equals(id) ? value : id;
        }
        if (path.isObject() && (missing ? path.keys().size() > 1 : mayBeAlias(value))) {
          return OptionalLong.of(WaitIndexes.ANY_KEY);
        } else if (missing) {
          return OptionalLong.empty();
        }
        values.add(value);
      }
    } catch (BadInputException e) {
      return OptionalLong.of(WaitIndexes.ANY_KEY);
    }
    return OptionalLong.of(of(values));
  }

  /** Only loading tells which object a reference such as {@code email:ada@example.org} means. */
  static boolean mayBeAlias(@Nullable Object reference) {
    return reference instanceof String text && text.contains(":");
  }

  /** Never {@link WaitIndexes#ANY_KEY}. */
  static long hash(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).getMostSignificantBits() | 1;
  }

  /** A whole record equals its id, the reference "42" equals 42, and 42 equals 42.0. */
  private static String spell(@Nullable Object plain) {
    Object value = plain instanceof Map<?, ?> map && map.containsKey("id") ? map.get("id") : plain;
    if (value instanceof String text) {
      value = Spellings.reference(text);
    }
    if (value instanceof Number number) {
      // Adding zero makes -0.0 the same as 0.0.
      return Long.toString(Double.doubleToLongBits(number.doubleValue() + 0.0));
    }
    return value instanceof Map<?, ?> || value instanceof List<?> ? "" : String.valueOf(value);
  }
}
