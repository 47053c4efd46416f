package dev.stepworker.internal.rules;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.JsonBinding;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plain values as users' code sees them. The snapshot it starts from is never changed. */
public class MapData implements Data {
  /** Finds the object that a value refers to, if it is a reference. */
  @FunctionalInterface
  public interface Finder {
    Optional<Object> find(String name, Object value, Class<?> wanted);
  }

  private final Finder finder;
  private final Map<String, @Nullable Object> start;
  private Map<String, @Nullable Object> values;
  private boolean shared = true;
  private boolean touched;
  private final Set<String> written = new LinkedHashSet<>();

  public MapData(Map<String, @Nullable Object> snapshot, Finder finder) {
    this.finder = finder;
    start = snapshot;
    values = snapshot;
  }

  /** The names that were set or removed, whether or not that changed them. */
  public Set<String> written() {
    return Collections.unmodifiableSet(written);
  }

  public boolean isChanged() {
    return touched && !values.equals(start);
  }

  @Override
  public boolean has(String name) {
    return values.containsKey(name);
  }

  @Override
  public @Nullable Object get(String name) {
    return values.get(name);
  }

  @Override
  public <T> T get(String name, Class<T> type) {
    Object stored = present(name);
    Object value =
        type.isInstance(stored) ? stored : finder.find(name, stored, type).orElse(stored);
    return type.isInstance(value) ? type.cast(value) : JsonBinding.convert(value, type);
  }

  @Override
  public String getString(String name) {
    return typed(name, String.class, "text");
  }

  @Override
  public long getLong(String name) {
    try {
      return values.get(name) instanceof Long whole ? whole : getNumber(name).longValueExact();
    } catch (ArithmeticException e) {
      throw wrongType(name, "a whole number of 64 bits");
    }
  }

  @Override
  public BigDecimal getNumber(String name) {
    return new BigDecimal(typed(name, Number.class, "a number").toString());
  }

  @Override
  public boolean getBoolean(String name) {
    return typed(name, Boolean.class, "true or false");
  }

  @Override
  public <T> T as(Class<T> type) {
    return JsonBinding.convert(values, type);
  }

  @Override
  public Map<String, @Nullable Object> toMap() {
    if (!shared) {
      values = Collections.unmodifiableMap(values);
      shared = true;
    }
    return values;
  }

  @Override
  public void set(String name, @Nullable Object value) {
    setAll(Collections.singletonMap(requireNonNull(name), value));
  }

  @Override
  public void setAll(Object more) {
    Map<String, @Nullable Object> plain = Json.object(Json.plain(more));
    writable().putAll(plain);
    written.addAll(plain.keySet());
  }

  @Override
  public void remove(String name) {
    writable().remove(name);
    written.add(name);
  }

  private Map<String, @Nullable Object> writable() {
    if (shared) {
      values = new LinkedHashMap<>(values);
      shared = false;
      touched = true;
    }
    return values;
  }

  private Object present(String name) {
    Object value = values.get(name);
    if (value == null) {
      throw new BadInputException(
          "the job's data has no value '"
              + name
              + "'"
              + (has(name) ? "" : Names.didYouMean(name, values.keySet())));
    }
    return value;
  }

  private <T> T typed(String name, Class<T> type, String words) {
    Object value = present(name);
    if (!type.isInstance(value)) {
      throw wrongType(name, words);
    }
    return type.cast(value);
  }

  private BadInputException wrongType(String name, String words) {
    return new BadInputException(
        "'"
            + name
            + "' in the job's data is "
            + Texts.quote(Json.write(values.get(name)))
            + ", not "
            + words);
  }
}
