package dev.stepworker.internal.actions.parameter;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes what expressions give fit the fields that take it. */
public final class ActionParameters {
  private ActionParameters() {}

  /** What {@code with} holds once its expressions are worked out, escaped if the action asks. */
  public static Map<String, @Nullable Object> expanded(
      Action action, Map<String, @Nullable Object> with, Scope scope, Consumer<String> log)
      throws PermanentFailure {
    Map<String, @Nullable Object> values = new LinkedHashMap<>(with);
    if (action instanceof Escaping escaping
        && with.get(escaping.escapedParameter()) instanceof String template) {
      values.remove(escaping.escapedParameter());
      values.replaceAll((name, value) -> Templates.expand(value, scope));
      values.put(escaping.escapedParameter(), escaping.expand(template, scope, values, log));
    } else {
      values.replaceAll((name, value) -> Templates.expand(value, scope));
    }
    return values;
  }

  public static int integer(BigDecimal whole) {
    try {
      return whole.intValueExact();
    } catch (ArithmeticException e) {
      throw new BadInputException(whole + " is out of range: use a smaller number", e);
    }
  }
}
