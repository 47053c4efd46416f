package dev.stepworker.api;

import java.util.List;
import java.util.Map;

/**
 * A named test with typed parameters, which rules call with {@code uses}. One class holds its
 * description and its code. It may be run more than once for an event, so it must change nothing.
 */
public interface Condition {
  /** Returns the name by which a rule's {@code uses} calls this condition. */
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

  /** Returns the parameters that a rule may give under {@code with}. */
  List<Field> parameters();

  /**
   * Maps a parameter's name to the type that its value is sure to have when this condition holds.
   * The rule's later expressions may then use that type's properties. The default is an empty map.
   */
  default Map<String, String> narrows() {
    return Map.of();
  }

  /**
   * Returns whether the condition holds. If this throws, neither branch of the rule fires, and the
   * rule is tried again later.
   *
   * @param parameters expanded and checked, with their defaults
   */
  boolean test(Data parameters) throws Exception;
}
