package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.Scope;
import dev.stepworker.internal.expression.Templates;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes what expressions give fit the fields that take it. */
public final class Parameters {
  private Parameters() {}

  /** What {@code with} holds once its expressions are worked out, escaped if the action asks. */
  public static Map<String, @Nullable Object> expanded(
      Action action, Map<String, @Nullable Object> with, Scope scope) throws Refusal {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (Map.Entry<String, @Nullable Object> given : with.entrySet()) {
      values.put(
          given.getKey(),
          action instanceof Escaping escaping
                  && given.getKey().equals(escaping.escapedParameter())
                  && given.getValue() instanceof String text
              ? escaping.expand(text, scope)
              : Templates.expand(given.getValue(), scope));
    }
    return values;
  }

  static int integer(BigDecimal whole) {
    try {
      return whole.intValueExact();
    } catch (ArithmeticException e) {
      throw new BadInputException(whole + " is out of range: use a smaller number", e);
    }
  }
}
