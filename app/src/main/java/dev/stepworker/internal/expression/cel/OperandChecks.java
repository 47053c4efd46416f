package dev.stepworker.internal.expression.cel;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.expression.core.Shape.Kind;
import java.util.EnumSet;
import java.util.List;

/** Refuses operands whose shapes are sure not to suit their operator. */
final class OperandChecks {
  private OperandChecks() {}

  static void check(String function, List<Shape> operands) {
    switch (function) {
      case "!_" -> requireBool(operands.get(0));
      case "_==_", "_!=_" -> requireEquatable(operands.get(0), operands.get(1));
      case "_<_", "_<=_", "_>_", "_>=_" -> requireOrdered(operands.get(0), operands.get(1));
      case "_+_", "_-_", "_*_", "_/_", "_%_" ->
          requireArithmetic(function.substring(1, 2), operands.get(0), operands.get(1));
      case "@in" -> {
        Shape range = operands.get(1);
        requireRange(range);
        if (range.kind() == Kind.LIST) {
          requireEquatable(operands.get(0), requireNonNull(range.element()));
        }
      }
      default -> {
        // CEL's own checker has seen the rest.
      }
    }
  }

  static void requireBool(Shape shape) {
    if (shape.kind() != Kind.BOOL && shape.kind() != Kind.ANY) {
      throw new BadInputException(
          "a value of type " + shape.name() + " is not true or false: compare it with something");
    }
  }

  static void requireRange(Shape shape) {
    if (isScalar(shape)) {
      throw new BadInputException("a value of type " + shape.name() + " is not a list or a map");
    }
  }

  static void requireMethod(Shape target, String method) {
    boolean has =
        switch (target.kind()) {
          case ANY, TIMESTAMP -> true;
          case TEXT -> !method.startsWith("get");
          case NUMBER, BOOL -> false;
          case LIST -> method.equals("size") || method.equals("join");
          case MAP, FIELDS, OBJECT -> method.equals("size");
        };
    if (!has) {
      throw new BadInputException(
          "a value of type " + target.name() + " has no " + method + "()" + fix(target, target));
    }
  }

  private static void requireEquatable(Shape a, Shape b) {
    if (!mayEqual(a.kind(), b.kind()) && !mayEqual(b.kind(), a.kind())) {
      throw mismatch("compare", a, b);
    }
  }

  private static boolean mayEqual(Kind a, Kind b) {
    return a == b
        || a == Kind.ANY
        || (a == Kind.OBJECT && (b == Kind.TEXT || b == Kind.NUMBER))
        || (a == Kind.MAP && (b == Kind.FIELDS || b == Kind.OBJECT));
  }

  private static void requireOrdered(Shape a, Shape b) {
    if (a.kind() != Kind.ANY && b.kind() != Kind.ANY && (a.kind() != b.kind() || !isScalar(a))) {
      throw mismatch("compare", a, b);
    }
  }

  private static void requireArithmetic(String sign, Shape a, Shape b) {
    if (a.kind() == Kind.ANY || b.kind() == Kind.ANY) {
      return;
    }
    if ((a.equals(Shape.INT) && b.equals(Shape.DOUBLE))
        || (a.equals(Shape.DOUBLE) && b.equals(Shape.INT))) {
      throw new BadInputException(
          "cannot use "
              + sign
              + " on an int and a double: write 2 as 2.0, or convert with double()");
    }
    boolean joins = sign.equals("+") && (a.kind() == Kind.TEXT || a.kind() == Kind.LIST);
    if (a.kind() != b.kind() || !(joins || a.kind() == Kind.NUMBER || a.kind() == Kind.TIMESTAMP)) {
      throw mismatch("use " + sign + " on", a, b);
    }
  }

  private static boolean isScalar(Shape shape) {
    return EnumSet.of(Kind.TEXT, Kind.NUMBER, Kind.BOOL, Kind.TIMESTAMP).contains(shape.kind());
  }

  private static BadInputException mismatch(String verb, Shape a, Shape b) {
    return new BadInputException(
        "cannot " + verb + " " + a.name() + " and " + b.name() + fix(a, b));
  }

  private static String fix(Shape a, Shape b) {
    List<String> names = List.of(a.name(), b.name());
    if (a.kind() == Kind.OBJECT || b.kind() == Kind.OBJECT) {
      return ": use one of the object's properties";
    } else if (names.contains("time") || names.contains("timestamp")) {
      return ": a time is stored as text, so convert it with timestamp()";
    }
    return names.contains("duration")
        ? ": a duration is stored as text, so convert it with duration()"
        : ": convert with int(), double() or string()";
  }
}
