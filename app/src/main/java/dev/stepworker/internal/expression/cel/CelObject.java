package dev.stepworker.internal.expression.cel;

import dev.stepworker.internal.expression.core.LazyObject;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A lazy value for CEL, which selects only from maps. */
final class CelObject extends AbstractMap<Object, Object> {
  private final LazyObject lazy;
  private final CelValues values;

  CelObject(LazyObject lazy, CelValues values) {
    this.lazy = lazy;
    this.values = values;
  }

  LazyObject lazy() {
    return lazy;
  }

  @Override
  public boolean containsKey(Object key) {
    return lazy.names().contains(key);
  }

  @Override
  public @Nullable Object get(Object key) {
    return containsKey(key) ? values.toCel(lazy.get((String) key)) : null;
  }

  @Override
  public int size() {
    return lazy.names().size();
  }

  @Override
  public Set<Object> keySet() {
    return Collections.unmodifiableSet(lazy.names());
  }

  @Override
  public Set<Entry<Object, Object>> entrySet() {
    Map<Object, Object> all = new LinkedHashMap<>();
    lazy.names().forEach(name -> all.put(name, values.toCel(lazy.get(name))));
    return all.entrySet();
  }

  @Override
  public String toString() {
    return lazy.describe();
  }
}
