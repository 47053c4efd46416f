package dev.stepworker.internal.expression.core;

import dev.stepworker.api.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The names that expressions start from. */
public final class VariableNames {
  public static final String SECRETS = "secrets";
  public static final String STEPS = "steps";
  public static final List<String> NAMES =
      List.of("data", "job", STEPS, "item", "event", "globals", SECRETS, "now");

  private VariableNames() {}

  public static @Nullable Object read(Scope scope, String name) {
    Object value = scope.variable(name);
    if (value == null) {
      throw new BadInputException("'" + name + "' is not available here");
    }
    return Scope.NULL.equals(value) ? null : value;
  }
}
