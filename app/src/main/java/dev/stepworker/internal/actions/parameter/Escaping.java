package dev.stepworker.internal.actions.parameter;

import dev.stepworker.internal.expression.core.Scope;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An action with a parameter such as a URL or HTML, in which the results of expressions must be
 * escaped.
 */
public interface Escaping {
  String escapedParameter();

  /**
   * That parameter with its expressions worked out, and what they gave escaped.
   *
   * @param others the other parameters, already worked out
   * @param log takes warnings for the job's log
   */
  String expand(
      String template, Scope scope, Map<String, @Nullable Object> others, Consumer<String> log)
      throws PermanentFailure;
}
