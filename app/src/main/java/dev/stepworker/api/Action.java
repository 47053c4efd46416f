package dev.stepworker.api;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A named step body with typed parameters, which steps call with {@code uses}. One class holds its
 * description and its code. Several jobs may run it at once, from different threads.
 */
public interface Action {
  /** What {@code uses} says. */
  String name();

  default String label() {
    return name();
  }

  default String group() {
    return "Other";
  }

  default String description() {
    return "";
  }

  /** What {@code with} may hold. An action that declares none takes any names. */
  List<Field> parameters();

  /** The type of what {@code save-as} stores, if the action has a result. */
  default Optional<FieldType> result() {
    return Optional.empty();
  }

  /** Whether the parameters' expressions see {@code secrets}. If so, never store their values. */
  default boolean seesSecrets() {
    return false;
  }

  /** One call. An exception fails it, as in any step. */
  Outcome run(Job job, Use use) throws Exception;

  /** One call's parameters, and the place for its result. */
  interface Use {
    /** The parameters, expanded and checked, with their defaults. */
    Data parameters();

    /** Gives the result, as {@link Data#set} takes it. */
    void result(@Nullable Object value);
  }
}
