package dev.stepworker.internal.expression.core;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The handling of {@link LazyObject} values that all kinds of expression share. */
public final class LazyValues {
  private LazyValues() {}

  public static @Nullable Object member(LazyObject lazy, String name) {
    if (!lazy.names().contains(name)) {
      throw new BadInputException(
          lazy.describe() + " has no " + Texts.quote(name) + Names.choices(name, lazy.names()));
    }
    return lazy.get(name);
  }

  /** The value with each object as its reference. It is copied only if it holds one. */
  public static @Nullable Object plain(@Nullable Object value) {
    if (!holdsLazy(value)) {
      return value;
    }
    if (value instanceof List<?> elements) {
      List<@Nullable Object> list = new ArrayList<>();
      elements.forEach(each -> list.add(plain(each)));
      return Collections.unmodifiableList(list);
    }
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    if (value instanceof LazyObject lazy) {
      if (lazy.reference() != null) {
        return lazy.reference();
      }
      lazy.names().forEach(name -> map.put(name, plain(lazy.get(name))));
    } else {
      Json.object(value).forEach((key, each) -> map.put(key, plain(each)));
    }
    return Collections.unmodifiableMap(map);
  }

  private static boolean holdsLazy(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.values().stream().anyMatch(LazyValues::holdsLazy);
    }
    return value instanceof List<?> list
        ? list.stream().anyMatch(LazyValues::holdsLazy)
        : value instanceof LazyObject;
  }
}
