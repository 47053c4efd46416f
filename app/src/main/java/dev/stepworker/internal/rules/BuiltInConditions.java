package dev.stepworker.internal.rules;

import dev.stepworker.api.Condition;
import dev.stepworker.internal.config.Definitions;
import java.util.List;
import java.util.Optional;

/** The conditions that every home has. */
public final class BuiltInConditions {
  private static final Condition COMPARE = new CompareCondition();

  private BuiltInConditions() {}

  public static Optional<Condition> named(String name) {
    return COMPARE.name().equals(name) ? Optional.of(COMPARE) : Optional.empty();
  }

  public static List<String> names() {
    return List.of(COMPARE.name());
  }

  static Condition find(String name, Definitions definitions) {
    return named(name).orElseGet(() -> definitions.rules().condition(name));
  }
}
