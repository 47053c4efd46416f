package dev.stepworker.internal.expression.cel;

import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.types.CelType;
import dev.cel.common.types.OpaqueType;
import dev.cel.common.types.SimpleType;
import dev.cel.runtime.CelFunctionBinding;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Stored numbers in CEL, which has only 64-bit integers and doubles. They keep their digits when
 * they are passed on, compared or turned into text.
 */
@SuppressWarnings("Immutable") // CEL wants bindings without state, and these hold only lambdas.
final class CelNumbers {
  /**
   * The exact stored numbers, by the identity of the double that stands in for each. An entry goes
   * when its double is collected.
   */
  private static final WeakIdentityMap<Double, Number> ORIGINALS = new WeakIdentityMap<>();

  private record Comparison(String id, IntPredicate holds) {}

  private record Arithmetic(String function, String id, DoubleBinaryOperator result) {}

  private static final List<Comparison> COMPARISONS =
      List.of(
          new Comparison("less", order -> order < 0),
          new Comparison("less_equals", order -> order <= 0),
          new Comparison("greater", order -> order > 0),
          new Comparison("greater_equals", order -> order >= 0));
  private static final List<Arithmetic> ARITHMETIC =
      List.of(
          new Arithmetic("_+_", "add", (a, b) -> a + b),
          new Arithmetic("_-_", "subtract", (a, b) -> a - b),
          new Arithmetic("_*_", "multiply", (a, b) -> a * b),
          new Arithmetic("_/_", "divide", (a, b) -> a / b));

  private CelNumbers() {}

  /** The nearest double, for a decimal or an integer past 64 bits. */
  static Double standIn(Number stored) {
    Double near = stored.doubleValue();
    ORIGINALS.put(near, stored);
    return near;
  }

  /** The stored number that it stands in for, or else its own shortest digits. */
  static Number plain(Double number) {
    Number original = ORIGINALS.get(number);
    return original != null ? original : decimal(number);
  }

  private static BigDecimal decimal(double number) {
    if (!Double.isFinite(number)) {
      throw new BadInputException("the result is " + number + ", which JSON cannot hold");
    }
    // Java spells ten million as 1.0E7, which a script would not take for a number.
    BigDecimal decimal = BigDecimal.valueOf(number).stripTrailingZeros();
    return decimal.scale() < 1 && Math.abs(number) < 1e21 ? decimal.setScale(1) : decimal;
  }

  static boolean equal(Number a, Number b) {
    return (a instanceof Double || b instanceof Double)
        ? holds(a, b, order -> order == 0)
        : a.toString().equals(b.toString());
  }

  private static boolean holds(Number a, Number b, IntPredicate test) {
    double x = a.doubleValue();
    double y = b.doubleValue();
    if (x != y) {
      return !Double.isNaN(x) && !Double.isNaN(y) && test.test(Double.compare(x, y));
    }
    // Two stored ids of twenty digits can round to the same double, so their exact digits decide. A
    // literal or a computed result has no further digits to compare.
    BigDecimal exactA = exact(a);
    BigDecimal exactB = exact(b);
    return test.test(exactA == null || exactB == null ? 0 : exactA.compareTo(exactB));
  }

  private static @Nullable BigDecimal exact(Number number) {
    Number known = number instanceof Double near ? ORIGINALS.get(near) : number;
    return known == null ? null : new BigDecimal(known.toString());
  }

  private static String text(Double number) {
    BigDecimal exact = exact(number);
    if (!Double.isFinite(number)) {
      return exact == null ? number.toString() : Json.write(exact);
    }
    BigDecimal shortest = decimal(number);
    boolean lossy = exact != null && exact.compareTo(shortest) != 0;
    return Json.write(lossy || plain(number) instanceof BigInteger ? exact : shortest);
  }

  /**
   * Declares operators that mix a stored whole number with a double, since a price of 42 is stored
   * as 42 and not as 42.0. They take an opaque type that no expression has, so they apply only to
   * values whose type is not known in advance.
   */
  static List<CelFunctionDecl> declarations() {
    CelType stored = OpaqueType.create("stored");
    CelType real = SimpleType.DOUBLE;
    return ARITHMETIC.stream()
        .map(
            each ->
                CelFunctionDecl.newFunctionDeclaration(
                    each.function(),
                    CelOverloadDecl.newGlobalOverload(
                        each.id() + "_whole_real", real, stored, real),
                    CelOverloadDecl.newGlobalOverload(
                        each.id() + "_real_whole", real, real, stored)))
        .toList();
  }

  /**
   * Returns the implementations. One that has the id of a function of CEL's replaces that function.
   */
  static List<CelFunctionBinding> bindings() {
    List<CelFunctionBinding> all = new ArrayList<>();
    all.add(CelFunctionBinding.from("double_to_string", Double.class, CelNumbers::text));
    for (Comparison each : COMPARISONS) {
      all.add(comparison(each, "_double", Double.class, Double.class));
      all.add(comparison(each, "_int64_double", Long.class, Double.class));
      all.add(comparison(each, "_double_int64", Double.class, Long.class));
    }
    for (Arithmetic each : ARITHMETIC) {
      all.add(arithmetic(each, "_whole_real", Long.class, Double.class));
      all.add(arithmetic(each, "_real_whole", Double.class, Long.class));
    }
    return all;
  }

  private static <A extends Number, B extends Number> CelFunctionBinding comparison(
      Comparison kind, String suffix, Class<A> left, Class<B> right) {
    return CelFunctionBinding.from(
        kind.id() + suffix, left, right, (a, b) -> holds(a, b, kind.holds()));
  }

  private static <A extends Number, B extends Number> CelFunctionBinding arithmetic(
      Arithmetic kind, String suffix, Class<A> left, Class<B> right) {
    return CelFunctionBinding.from(
        kind.id() + suffix,
        left,
        right,
        (a, b) -> kind.result().applyAsDouble(a.doubleValue(), b.doubleValue()));
  }
}
