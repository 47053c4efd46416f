package dev.stepworker.internal.actions.parameter;

import dev.stepworker.internal.expression.core.Scope;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An action with a parameter in a language of its own, in which values must stay text. */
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
