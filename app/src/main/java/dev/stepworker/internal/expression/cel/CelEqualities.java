package dev.stepworker.internal.expression.cel;

import dev.cel.common.ast.CelExpr;
import dev.stepworker.internal.expression.core.Equality;
import dev.stepworker.internal.expression.core.Expression;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Finds the {@link Equality equalities} in a condition. */
final class CelEqualities {
  private CelEqualities() {}

  /**
   * @param asExpression makes a part of the condition an expression of its own
   */
  static List<Equality> of(CelExpr condition, Function<CelExpr, Expression> asExpression) {
    List<Equality> found = new ArrayList<>();
    List<CelExpr> sides = CelTrees.parts(condition);
    String function = condition.callOrDefault().function();
    if (function.equals("_&&_")) {
      sides.forEach(side -> found.addAll(of(side, asExpression)));
    } else if (function.equals("_==_")) {
      for (int i = 0; i < 2; i++) {
        List<String> path = CelTrees.path(sides.get(i));
        CelExpr other = sides.get(1 - i);
        Set<String> names = new HashSet<>();
        if (isInEvent(path) && readsOnlyTheJob(other, names)) {
          found.add(
              new Equality(
                  path.subList(1, path.size()),
                  names,
                  !CelTrees.path(other).isEmpty(),
                  asExpression.apply(other)::evaluate));
        }
      }
    } else {
      boolean negated = function.equals("!_");
      // "event.ok" says the same as "event.ok == true".
      List<String> path = CelTrees.path(negated ? sides.get(0) : condition);
      if (isInEvent(path)) {
        found.add(new Equality(path.subList(1, path.size()), Set.of(), false, scope -> !negated));
      }
    }
    return found;
  }

  private static boolean isInEvent(List<String> path) {
    return path.size() > 1 && path.get(0).equals("event");
  }

  /** The time, the globals and a job's other properties can change while the job waits. */
  private static boolean readsOnlyTheJob(CelExpr expr, Set<String> dataNames) {
    List<String> path = CelTrees.path(expr);
    if (path.size() > 1 && path.get(0).equals("data")) {
      dataNames.add(path.get(1));
      return true;
    }
    return path.isEmpty()
        ? CelTrees.parts(expr).stream().allMatch(part -> readsOnlyTheJob(part, dataNames))
        : path.equals(List.of("job", "id"));
  }
}
