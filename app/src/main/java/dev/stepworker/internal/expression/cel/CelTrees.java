package dev.stepworker.internal.expression.cel;

import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The structure of a parsed expression. */
final class CelTrees {
  private CelTrees() {}

  /**
   * The parts directly inside it. Those of a call come in the order in which they are evaluated.
   */
  static List<CelExpr> parts(CelExpr expr) {
    return switch (expr.getKind()) {
      case SELECT -> List.of(expr.select().operand());
      case CALL ->
          Stream.concat(expr.call().target().stream(), expr.call().args().stream()).toList();
      case LIST -> expr.list().elements();
      case MAP ->
          expr.map().entries().stream()
              .flatMap(entry -> Stream.of(entry.key(), entry.value()))
              .toList();
      case COMPREHENSION -> {
        CelExpr.CelComprehension loop = expr.comprehension();
        yield List.of(
            loop.iterRange(),
            loop.accuInit(),
            loop.loopCondition(),
            loop.loopStep(),
            loop.result());
      }
      default -> List.of();
    };
  }

  /** The variable and the keys of a part such as {@code data.a['b']}; empty for any other. */
  static List<String> path(CelExpr expr) {
    if (expr.getKind() == CelExpr.ExprKind.Kind.IDENT) {
      return List.of(expr.ident().name());
    }
    List<CelExpr> parts = parts(expr);
    String key;
    if (expr.getKind() == CelExpr.ExprKind.Kind.SELECT) {
      key = expr.select().field();
    } else if (expr.callOrDefault().function().equals("_[_]") && isText(parts.get(1))) {
      key = parts.get(1).constant().stringValue();
    } else {
      return List.of();
    }
    List<String> path = new ArrayList<>(path(parts.get(0)));
    if (!path.isEmpty()) {
      path.add(key);
    }
    return path;
  }

  static boolean isText(CelExpr expr) {
    return expr.constantOrDefault().getKind() == CelConstant.Kind.STRING_VALUE;
  }
}
