package dev.stepworker.internal.expression.cel;

import dev.cel.common.ast.CelExpr;
import dev.stepworker.internal.expression.core.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the {@link Selection selections} in an expression. */
final class CelSelections {
  private static final Set<String> COMPARISONS = Set.of("_==_", "_!=_", "@in");

  private CelSelections() {}

  static List<Selection> of(CelExpr expr) {
    return of(expr, List.of());
  }

  private static List<Selection> of(CelExpr expr, List<String> comparedWith) {
    List<String> path = CelTrees.path(expr);
    if (!path.isEmpty()) {
      return List.of(new Selection(path, false, comparedWith));
    }
    List<CelExpr> parts = CelTrees.parts(expr);
    String function = expr.callOrDefault().function();
    List<Selection> found = new ArrayList<>();
    if (function.equals(CelObjects.HAS) && !CelTrees.path(parts.get(0)).isEmpty()) {
      List<String> tested = new ArrayList<>(CelTrees.path(parts.get(0)));
      tested.addAll(texts(parts.get(1)));
      found.add(new Selection(tested, true, List.of()));
    } else if (COMPARISONS.contains(function)) {
      found.addAll(of(parts.get(0), texts(parts.get(1))));
      found.addAll(of(parts.get(1), texts(parts.get(0))));
    } else if (expr.getKind() == CelExpr.ExprKind.Kind.COMPREHENSION) {
      CelExpr.CelComprehension loop = expr.comprehension();
      // Inside a macro, its own variable hides one of the same name.
      found.addAll(of(loop.loopStep()));
      found.removeIf(each -> each.path().get(0).equals(loop.iterVar()));
      found.addAll(of(loop.iterRange()));
    } else {
      parts.forEach(part -> found.addAll(of(part)));
    }
    return found;
  }

  /** A literal text, or those in a literal list. */
  private static List<String> texts(CelExpr expr) {
    Stream<CelExpr> candidates =
        expr.getKind() == CelExpr.ExprKind.Kind.LIST
            ? expr.list().elements().stream()
            : Stream.of(expr);
    return candidates.filter(CelTrees::isText).map(each -> each.constant().stringValue()).toList();
  }
}
