package dev.stepworker.internal.actions;

/** An action with a parameter in a language of its own, in which values must stay text. */
interface Escaping {
  String escapedParameter();

  /** What an expression gave, fit to follow {@code before} in that parameter. */
  String escape(CharSequence before, String value);
}
