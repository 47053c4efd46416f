package dev.stepworker.internal.engine;

/**
 * What a control would do to one job. Deciding is apart from doing, which is all a dry run needs.
 */
sealed interface Change {
  /** It does not apply, for this reason. */
  record Refusal(String reason) implements Change {}

  /** It applies, by this write. */
  record Write(Runnable write) implements Change {}
}
