package dev.stepworker.internal.expression.core;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A checked expression. Immutable. Both making and evaluating one throw BadInputException. */
public interface Expression {
  boolean usesSecrets();

  default boolean usesTheTime() {
    return false;
  }

  /** Returns the equalities that must all hold for this expression to be true. */
  default List<Equality> equalities() {
    return List.of();
  }

  /** Where it reads variables. */
  List<Selection> selections();

  /** False if the result is sure to be something other than true or false. */
  boolean mayBeBool();

  /** The result's shape, given the variables as the members of a map. */
  Shape shape(Shape variables);

  /** True or false, if the shapes alone decide the result. */
  default @Nullable Boolean knownResult(Shape variables) {
    return null;
  }

  /** The result as a plain value. */
  @Nullable Object evaluate(Scope scope);
}
