package dev.stepworker.internal.expression.cel;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelConstant;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.expression.core.Shape.Kind;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out the shapes in a CEL tree, leaving out the branches that {@code has()} rules out. */
record CelShapes(CelAbstractSyntaxTree tree, Shape variables) {
  private static final String AND = "_&&_";
  private static final String OR = "_||_";
  private static final String CHOICE = "_?_:_";

  Shape shape(CelExpr expr) {
    return switch (expr.getKind()) {
      case IDENT -> isNow(expr) ? known(expr) : variables.select("", expr.ident().name());
      case SELECT ->
          shape(expr.select().operand())
              .select(path(expr.select().operand()), expr.select().field());
      case CALL -> call(expr, expr.call().function(), expr.call().args());
      case LIST -> Shape.listOf(common(expr.list().elements().stream().map(this::shape).toList()));
      case MAP -> {
        expr.map()
            .entries()
            .forEach(entry -> List.of(entry.key(), entry.value()).forEach(this::shape));
        yield Shape.mapOf(Shape.ANY, Map.of());
      }
      case COMPREHENSION -> comprehension(expr);
      default -> known(expr);
    };
  }

  /** True or false if the shapes alone decide it. */
  @Nullable Boolean knownResult(CelExpr expr) {
    if (expr.getKind() != CelExpr.ExprKind.Kind.CALL) {
      return null;
    }
    String function = expr.call().function();
    List<CelExpr> args = expr.call().args();
    if (function.equals(CelObjects.HAS) || function.equals("@in")) {
      int owner = function.equals("@in") ? 1 : 0;
      String key = text(args.get(1 - owner));
      return (key != null && args.get(owner).getKind() == CelExpr.ExprKind.Kind.IDENT)
          ? shape(args.get(owner)).has(key)
          : null;
    } else if (function.equals("!_")) {
      Boolean inner = knownResult(args.get(0));
      return inner == null ? null : !inner;
    } else if (function.equals(AND) || function.equals(OR)) {
      Boolean decisive = function.equals(OR);
      Boolean left = knownResult(args.get(0));
      Boolean right = knownResult(args.get(1));
      if (decisive.equals(left) || decisive.equals(right)) {
        return decisive;
      }
      return left == null ? null : right;
    }
    return null;
  }

  private Shape call(CelExpr expr, String function, List<CelExpr> args) {
    if (function.equals(AND) || function.equals(OR)) {
      // Either side can decide, and then an error of the other does not count.
      Boolean decisive = function.equals(OR);
      List<CelExpr> deciding =
          args.stream().filter(arg -> decisive.equals(knownResult(arg))).limit(1).toList();
      (deciding.isEmpty() ? args : deciding).forEach(arg -> OperandChecks.requireBool(shape(arg)));
      return Shape.BOOL;
    } else if (function.equals(CHOICE)) {
      OperandChecks.requireBool(shape(args.get(0)));
      Boolean taken = knownResult(args.get(0));
      return taken == null
          ? common(List.of(shape(args.get(1)), shape(args.get(2))))
          : shape(args.get(taken ? 1 : 2));
    }
    List<Shape> shapes = args.stream().map(this::shape).toList();
    if (function.equals(CelObjects.HAS)) {
      String key = requireNonNull(text(args.get(1)));
      if (shapes.get(0).has(key) == null) {
        shapes.get(0).select(path(args.get(0)), key);
      }
      return Shape.BOOL;
    } else if (function.equals("_[_]")) {
      Shape owner = shapes.get(0);
      String key = text(args.get(1));
      if (key != null) {
        return owner.select(path(args.get(0)), key);
      }
      return requireNonNullElse(owner.element(), Shape.ANY);
    }
    expr.call().target().ifPresent(target -> OperandChecks.requireMethod(shape(target), function));
    OperandChecks.check(function, shapes);
    return known(expr);
  }

  private Shape comprehension(CelExpr expr) {
    CelExpr.CelComprehension loop = expr.comprehension();
    Shape range = shape(loop.iterRange());
    OperandChecks.requireRange(range);
    Shape each = range.kind() == Kind.LIST ? requireNonNull(range.element()) : Shape.ANY;
    new CelShapes(
            tree,
            variables.with(List.of(loop.iterVar()), each).with(List.of(loop.accuVar()), Shape.ANY))
        .shape(loop.loopStep());
    return known(expr);
  }

  private boolean isNow(CelExpr ident) {
    return known(ident).kind() == Kind.TIMESTAMP;
  }

  /** What CEL's checker found without knowing the variables. */
  private Shape known(CelExpr expr) {
    return switch (tree.getType(expr.id()).map(CelType::kind).orElse(CelKind.DYN)) {
      case STRING -> Shape.STRING;
      case BOOL -> Shape.BOOL;
      case INT -> Shape.INT;
      case DOUBLE -> Shape.DOUBLE;
      case TIMESTAMP -> Shape.of(Kind.TIMESTAMP, "timestamp");
      default -> Shape.ANY;
    };
  }

  private static Shape common(List<Shape> shapes) {
    return !shapes.isEmpty() && shapes.stream().allMatch(shapes.get(0)::equals)
        ? shapes.get(0)
        : Shape.ANY;
  }

  private static @Nullable String text(CelExpr expr) {
    return expr.getKind() == CelExpr.ExprKind.Kind.CONSTANT
            && expr.constant().getKind() == CelConstant.Kind.STRING_VALUE
        ? expr.constant().stringValue()
        : null;
  }

  private static String path(CelExpr expr) {
    return switch (expr.getKind()) {
      case IDENT -> expr.ident().name();
      case SELECT -> path(expr.select().operand()) + "." + expr.select().field();
      default -> "the value";
    };
  }
}
