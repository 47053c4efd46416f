package dev.stepworker.api;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A rule's {@code if}. The parts of {@code all} and {@code any} are tested in order, as far as
 * needed.
 */
public interface When {
  /** A CEL expression. */
  static When expression(String cel) {
    return new Cel(cel);
  }

  /** A registered {@link Condition}. The parameters' texts may hold expressions. */
  static When uses(String condition, Map<String, ? extends @Nullable Object> with) {
    return new Uses(
        Require.name("a condition", condition),
        Collections.unmodifiableMap(new LinkedHashMap<>(with)));
  }

  static When all(When... parts) {
    return new All(List.of(parts));
  }

  static When any(When... parts) {
    return new Any(List.of(parts));
  }

  static When not(When part) {
    return new Not(part);
  }

  /** Made by {@link #expression}. */
  record Cel(String expression) implements When {}

  /** Made by {@link #uses}. */
  record Uses(String condition, Map<String, @Nullable Object> with) implements When {}

  /** Made by {@link #all}. It holds if it has no parts. */
  record All(List<When> parts) implements When {}

  /** Made by {@link #any}. */
  record Any(List<When> parts) implements When {}

  /** Made by {@link #not}. */
  record Not(When part) implements When {}
}
