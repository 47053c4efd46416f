package dev.stepworker.internal.expression.core;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A value in a scope whose members are worked out only when an expression reaches them. */
public interface LazyObject {
  /** Such as {@code order 42}. */
  String describe();

  Set<String> names();

  /** A plain value, which may hold other lazy ones. The name is one of {@link #names}. */
  @Nullable Object get(String name);

  /** What it becomes when it leaves an expression. Null means a map of all its members. */
  @Nullable Object reference();

  /** What it is compared by: the same for all the references that find one object. */
  default @Nullable Object identity() {
    return reference();
  }
}
