package dev.stepworker.internal.expression.core;

import org.jspecify.annotations.Nullable;

/** What an expression can see. */
@FunctionalInterface
public interface Scope {
  /** What a variable gives whose value is null, as a loop's item can be. */
  Object NULL = new Object();

  /**
   * The plain value of {@code data}, {@code job}, {@code steps}, {@code item}, {@code event},
   * {@code globals} or {@code secrets}, or an {@code Instant} for {@code now}. Null if it is not
   * available here, and {@link #NULL} if it holds null.
   */
  @Nullable Object variable(String name);
}
