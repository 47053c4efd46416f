package dev.stepworker.internal.actions;

import dev.stepworker.internal.expression.Scope;

/** An action with a parameter in a language of its own, in which values must stay text. */
interface Escaping {
  String escapedParameter();

  /** That parameter with its expressions worked out, and what they gave escaped. */
  String expand(String template, Scope scope) throws Refusal;
}
