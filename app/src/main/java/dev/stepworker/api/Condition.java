package dev.stepworker.api;

import java.util.List;
import java.util.Map;

/**
 * A named test with typed parameters, which rules call with {@code uses}. One class holds its
 * description and its code. It may be run more than once for an event, so it must change nothing.
 */
public interface Condition {
  /** What {@code uses} says. */
  String name();

  default String label() {
    return name();
  }

  default String group() {
    return "Other";
  }

  default String description() {
    return "";
  }

  /** What {@code with} may hold. */
  List<Field> parameters();

  /**
   * For each parameter that it names: the type that its value has wherever this condition holds.
   */
  default Map<String, String> narrows() {
    return Map.of();
  }

  /**
   * Whether it holds. An exception fires neither branch, and has the rule tried again later.
   *
   * @param parameters expanded and checked, with their defaults
   */
  boolean test(Data parameters) throws Exception;
}
