package dev.stepworker.internal.expression.cel;

import dev.cel.common.ast.CelExpr;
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
}
