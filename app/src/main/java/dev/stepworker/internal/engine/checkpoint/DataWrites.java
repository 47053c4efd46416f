package dev.stepworker.internal.engine.checkpoint;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The names that a call has set or removed in its data, even to the value that they had. Calls that
 * ran side by side are merged by these.
 */
public record DataWrites(Map<String, @Nullable Object> set, Set<String> removed) {
  public static final DataWrites NONE = new DataWrites(Map.of(), Set.of());

  /** {@code data} is what the call ended with. */
  public static DataWrites of(Set<String> written, Map<String, @Nullable Object> data) {
    if (written.isEmpty()) {
      return NONE;
    }
    Map<String, @Nullable Object> set = new LinkedHashMap<>();
    Set<String> removed = new HashSet<>();
    for (String name : written) {
      if (data.containsKey(name)) {
        set.put(name, data.get(name));
      } else {
        removed.add(name);
      }
    }
    return new DataWrites(set, removed);
  }

  public Map<String, @Nullable Object> applyTo(Map<String, @Nullable Object> data) {
    if (set.isEmpty() && removed.isEmpty()) {
      return data;
    }
    Map<String, @Nullable Object> changed = new LinkedHashMap<>(data);
    changed.putAll(set);
    changed.keySet().removeAll(removed);
    return Collections.unmodifiableMap(changed);
  }
}
