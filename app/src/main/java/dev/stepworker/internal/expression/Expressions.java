package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.cel.CelExpression;
import dev.stepworker.internal.expression.core.Equality;
import dev.stepworker.internal.expression.core.Expression;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.expression.limit.LimitExceeded;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Bare expressions, as in {@code if}. Thread-safe. Errors are one-line BadInputExceptions. */
public final class Expressions {
  private static final int MOST_KEPT = 10_000;
  private static final Map<String, Expression> COMPILED = new ConcurrentHashMap<>();

  private Expressions() {}

  /** Whether the condition holds. */
  public static boolean test(String cel, Scope scope) {
    if (evaluate(cel, scope) instanceof Boolean holds) {
      return holds;
    }
    throw notBool(cel);
  }

  /** Refuses a condition that could never be tested. */
  public static void check(String cel, boolean secretsAllowed) {
    if (cel.strip().startsWith(Template.OPEN)) {
      throw error(cel, "a condition is bare: leave out ${{ and }}", null);
    }
    if (!checked(cel, secretsAllowed).mayBeBool()) {
      throw notBool(cel);
    }
  }

  /** The comparisons of an event's field with a job's value, without which it cannot hold. */
  public static List<Equality> equalities(String cel) {
    return compile(cel).equalities();
  }

  /** Where it reads variables. */
  public static List<Selection> selections(String cel) {
    return compile(cel).selections();
  }

  /** Whether it reads {@code now}. */
  public static boolean usesTheTime(String cel) {
    return compile(cel).usesTheTime();
  }

  /** Whether the error comes of an evaluation that was stopped at its time limit. */
  public static boolean ranOutOfTime(Throwable error) {
    Throwable cause = error.getCause();
    return error instanceof LimitExceeded limit
        ? limit.isOfTime()
        : cause != null && ranOutOfTime(cause);
  }

  static Expression checked(String cel, boolean secretsAllowed) {
    Expression expression = compile(cel);
    if (!secretsAllowed && expression.usesSecrets()) {
      throw error(
          cel, "secrets are not available here, where they could be stored: use them in env", null);
    }
    return expression;
  }

  static @Nullable Object evaluate(String cel, Scope scope) {
    Expression expression = compile(cel);
    try {
      return expression.evaluate(scope);
    } catch (BadInputException e) {
      throw error(cel, Texts.cause(e), e);
    }
  }

  static Expression compile(String cel) {
    Expression expression = COMPILED.get(cel);
    if (expression == null) {
      if (cel.isBlank()) {
        throw new BadInputException("the expression is empty: write one, such as data.count > 0");
      }
      String source = cel.strip();
      try {
        expression = PathExpression.parse(source).orElseGet(() -> CelExpression.compile(source));
      } catch (BadInputException e) {
        throw error(cel, Texts.cause(e), e);
      }
      if (COMPILED.size() >= MOST_KEPT) {
        COMPILED.clear();
      }
      COMPILED.put(cel, expression);
    }
    return expression;
  }

  static BadInputException notBool(String cel) {
    return error(cel, "the result is not true or false: compare it with something", null);
  }

  static BadInputException error(String cel, String problem, @Nullable Throwable cause) {
    // The library's messages can quote a value, and a secret that is cut short escapes masking.
    boolean mayLeak = cel.contains(VariableNames.SECRETS) && problem.length() > 300;
    return new BadInputException(
        "in the expression "
            + Texts.quote(cel.strip())
            + ": "
            + (mayLeak ? "a value does not fit" : Texts.line(problem, 1200)),
        cause);
  }
}
