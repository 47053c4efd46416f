package dev.stepworker.internal.expression.cel;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.values.CelByteString;
import dev.cel.runtime.CelEvaluationListener;
import dev.stepworker.internal.expression.limit.LimitExceeded;
import dev.stepworker.internal.expression.limit.TextSearch;
import dev.stepworker.internal.expression.limit.TimeLimit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the time that an expression takes and the size of each value that it makes, by looking at
 * the result of each of its parts. Immutable.
 */
final class CelLimits {
  private static final long LARGEST_VALUE = 16 << 20;

  /** One call of these can take hours or fill the heap, so their operands are looked at first. */
  private static final Set<String> COSTLY =
      Set.of("contains", "indexOf", "lastIndexOf", "split", "replace", "join", "matches");

  /** What is done with the result of one part. */
  private sealed interface Check {}

  /** It is a value that the expression has put together. */
  private record Made() implements Check {}

  /** It is added to what a macro such as {@code map} collects. */
  private record Collected(long loop) implements Check {}

  /** It is the list that a macro starts collecting with. */
  private record Start(long loop) implements Check {}

  /** It is one of the operands of a costly function, which is called after the last. */
  private record Operand(String function, List<Long> all) implements Check {}

  private final IdentityHashMap<CelExpr, List<Check>> checks = new IdentityHashMap<>();

  CelLimits(CelAbstractSyntaxTree tree) {
    plan(tree.getExpr(), Map.of());
  }

  /** Watches one evaluation, and ends it with {@link LimitExceeded}. */
  CelEvaluationListener newListener() {
    return new Evaluation();
  }

  /**
   * @param loops the macros around this part, by the variable that each collects in
   */
  private void plan(CelExpr expr, Map<String, Long> loops) {
    Map<String, Long> inner = loops;
    switch (expr.getKind()) {
      case LIST, MAP -> add(expr, new Made());
      case CALL -> planCall(expr, loops);
      case COMPREHENSION -> {
        inner = Map.of(expr.comprehension().accuVar(), expr.id());
        add(expr.comprehension().accuInit(), new Start(expr.id()));
      }
      default -> {}
    }
    for (CelExpr part : CelTrees.parts(expr)) {
      plan(part, inner);
    }
  }

  private void planCall(CelExpr expr, Map<String, Long> loops) {
    String function = expr.call().function();
    List<CelExpr> operands = CelTrees.parts(expr);
    if (function.equals("_+_")) {
      Long loop = loops.get(operands.get(0).identOrDefault().name());
      if (loop == null) {
        add(expr, new Made());
      } else {
        add(operands.get(1), new Collected(loop));
      }
    } else if (COSTLY.contains(function)) {
      Operand check = new Operand(function, operands.stream().map(CelExpr::id).toList());
      operands.forEach(operand -> add(operand, check));
    }
  }

  private void add(CelExpr expr, Check check) {
    checks.computeIfAbsent(expr, key -> new ArrayList<>()).add(check);
  }

  /**
   * About the length of its JSON. A part that occurs twice counts twice, as it does when stored.
   */
  private static long size(@Nullable Object value) {
    long size = 2;
    if (value instanceof Number || value instanceof Boolean) {
      return size;
    }
    if (value instanceof String text) {
      size += text.length();
    } else if (value instanceof CelByteString bytes) {
      size += bytes.size();
    } else if (value instanceof Collection<?> elements) {
      for (Object each : elements) {
        size = within(size + size(each));
      }
    } else if (value instanceof Map<?, ?> map && !(value instanceof CelObject)) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        size = within(size + size(entry.getKey()) + size(entry.getValue()));
      }
    }
    return within(size);
  }

  private static long within(long size) {
    if (size > LARGEST_VALUE) {
      throw new LimitExceeded(
          "it makes a value over the limit of 16 MiB: simplify it, or do this work in a step's"
              + " script",
          false);
    }
    return size;
  }

  private final class Evaluation implements CelEvaluationListener {
    private final TimeLimit time = new TimeLimit();
    private final Map<Long, Long> collected = new HashMap<>();
    private final Map<Long, Object> operands = new HashMap<>();

    @Override
    public void callback(CelExpr expr, Object result) {
      if (expr.getKind() == CelExpr.ExprKind.Kind.CALL
          || expr.getKind() == CelExpr.ExprKind.Kind.COMPREHENSION) {
        time.check();
      }
      for (Check check : checks.getOrDefault(expr, List.of())) {
        if (check instanceof Start start) {
          collected.remove(start.loop());
        } else if (check instanceof Collected part) {
          within(collected.merge(part.loop(), size(result), Long::sum));
        } else if (check instanceof Operand operand) {
          operands.put(expr.id(), result);
          if (operand.all().get(operand.all().size() - 1) == expr.id()) {
            beforeCall(operand.function(), operand.all().stream().map(operands::get).toList());
          }
        } else {
          size(result);
        }
      }
    }

    /** A search that may be slow is tried here first, where it can be stopped. */
    private void beforeCall(String function, List<?> values) {
      if (values.size() < 2 || !(values.get(1) instanceof String second)) {
        return;
      }
      if (values.get(0) instanceof Collection<?> elements) {
        within(size(elements) + (long) elements.size() * second.length());
      } else if (values.get(0) instanceof String text) {
        if (function.equals("matches")) {
          if (!TextSearch.isQuick(text, TextSearch.checkedSize(second))) {
            TextSearch.find(text, TextSearch.compile(second), time);
          }
        } else if (function.equals("replace") && values.get(2) instanceof String replacement) {
          long most =
              values.get(values.size() - 1) instanceof Long n && n >= 0 ? n : Long.MAX_VALUE;
          long count = TextSearch.count(text, second, most, time);
          within(text.length() + count * (replacement.length() - second.length()));
        } else if (!TextSearch.isQuick(text, second.length())) {
          TextSearch.count(text, second, Long.MAX_VALUE, time);
        }
      }
    }
  }
}
