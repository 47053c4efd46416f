package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Expression;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks expressions against the shapes of their variables. CEL's own checker would refuse much
 * that works, such as a number field compared with {@code 100} or an object with its reference.
 * Errors are one-line BadInputExceptions.
 *
 * @param variables as the members of one map
 */
public record Typing(Shape variables) {
  public static final Typing UNKNOWN = new Typing(Shape.mapOf(Shape.ANY, Map.of()));

  /** A copy in which the variable, or the value at a path from it, has that shape. */
  public Typing with(List<String> path, Shape shape) {
    return new Typing(variables.with(path, shape));
  }

  /**
   * Checks a bare expression. Returns its value if the shapes alone decide it, as they can for
   * {@code has()}, and otherwise null.
   */
  public @Nullable Boolean condition(String cel) {
    Expression expression = Expressions.compile(cel);
    Shape.Kind kind = check(cel).kind();
    if (kind != Shape.Kind.BOOL && kind != Shape.Kind.ANY) {
      throw Expressions.notBool(cel);
    }
    return expression.knownResult(variables);
  }

  /** Checks the expressions in a text, and gives the shape of what it expands to. */
  public Shape template(String text) {
    Template template = Template.parse(text);
    List<Shape> shapes = template.expressions().stream().map(this::check).toList();
    return template.isOneExpression() ? shapes.get(0) : Shape.STRING;
  }

  /** Whether the path goes through a field that only the rule's other events have. */
  public boolean lacks(List<String> path) {
    return path.size() > 1
        && Boolean.FALSE.equals(variables.select("", path.get(0)).has(path.get(1)));
  }

  private Shape check(String cel) {
    Expression expression = Expressions.compile(cel);
    try {
      return expression.shape(variables);
    } catch (BadInputException e) {
      throw Expressions.error(cel, Texts.cause(e), e);
    }
  }
}
