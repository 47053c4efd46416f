package dev.stepworker.internal.home.yaml;

import dev.stepworker.internal.value.Texts;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/**
 * The keys that a YAML map may have, each with what it does to a {@code T}. They apply in the order
 * in which they are added here, whatever the file's, so that one can build on another.
 */
public final class YamlSchema<T> {
  private final Map<String, BiFunction<T, YamlNode, T>> readers = new LinkedHashMap<>();

  /** A key that gives a changed copy. */
  public YamlSchema<T> key(String name, BiFunction<T, YamlNode, T> reader) {
    readers.put(name, reader);
    return this;
  }

  /** A key that changes the target itself. */
  public YamlSchema<T> set(String name, BiConsumer<T, YamlNode> reader) {
    return key(
        name,
        (target, value) -> {
          reader.accept(target, value);
          return target;
        });
  }

  /** Keys that the caller reads itself. */
  public YamlSchema<T> allow(Collection<String> names) {
    names.forEach(name -> key(name, (target, value) -> target));
    return this;
  }

  /**
   * Whether all keys are known. If not, callers do not report a missing key, since the unknown one
   * may be that key misspelled.
   */
  public boolean knowsAll(Map<String, YamlNode> entries) {
    return readers.keySet().containsAll(entries.keySet());
  }

  /** Applies each entry, and reports those that are unknown or wrong. */
  public T apply(T start, Map<String, YamlNode> entries) {
    entries.forEach(
        (name, value) -> {
          if (!readers.containsKey(name)) {
            value.problemAtKey(
                "unknown key "
                    + Texts.quote(name)
                    + KeyAdvice.of(name, readers.keySet(), entries.keySet()));
          }
        });
    T target = start;
    for (Map.Entry<String, BiFunction<T, YamlNode, T>> reader : readers.entrySet()) {
      YamlNode value = entries.get(reader.getKey());
      if (value != null) {
        target = applyValue(target, value, reader.getValue());
      }
    }
    return target;
  }

  /** Applies {@code reader} for one value. If it is wrong, that is reported and nothing changes. */
  public static <T> T applyValue(T target, YamlNode value, BiFunction<T, YamlNode, T> reader) {
    return value.attempt(each -> reader.apply(target, each)).orElse(target);
  }
}
