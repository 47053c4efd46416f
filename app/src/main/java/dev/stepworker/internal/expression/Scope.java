package dev.stepworker.internal.expression;

import org.jspecify.annotations.Nullable;

/** What an expression can see. */
@FunctionalInterface
public interface Scope {
  /**
   * The plain value of {@code data}, {@code job}, {@code item}, {@code event}, {@code globals} or
   * {@code secrets}, or an {@code Instant} for {@code now}. Null if it is not available here.
   */
  @Nullable Object variable(String name);
}
