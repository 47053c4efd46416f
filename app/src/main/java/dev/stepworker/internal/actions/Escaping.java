package dev.stepworker.internal.actions;

import dev.stepworker.internal.expression.Scope;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An action with a parameter in a language of its own, in which values must stay text. */
interface Escaping {
  String escapedParameter();

  /**
   * That parameter with its expressions worked out, and what they gave escaped.
   *
   * @param others the other parameters, already worked out
   */
  String expand(String template, Scope scope, Map<String, @Nullable Object> others) throws Refusal;
}
