package dev.stepworker.api;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A named step body with typed parameters, which steps call with {@code uses}. One class holds its
 * description and its code. Several jobs may run it at once, from different threads.
 */
public interface Action {
  /** Returns the name by which a step's {@code uses} calls this action. */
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

  /**
   * Returns the parameters that a step may give under {@code with}. An action that declares none
   * takes any names.
   */
  List<Field> parameters();

  /** The type of what {@code save-as} stores, if the action has a result. */
  default Optional<FieldType> result() {
    return Optional.empty();
  }

  /**
   * Returns whether expressions in the parameters may read {@code secrets}. The default is false.
   * An action that returns true must never store its parameters' values.
   */
  default boolean seesSecrets() {
    return false;
  }

  /** Makes one call. An exception fails the call, as in any step. */
  Outcome run(Job job, Use use) throws Exception;

  /** One call's parameters, and the place for its result. */
  interface Use {
    /** The parameters, expanded and checked, with their defaults. */
    Data parameters();

    /** Sets the result, which may be any value that {@link Data#set} takes. */
    void result(@Nullable Object value);
  }
}
