package dev.stepworker.internal.expression.cel;

import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.ast.CelExpr;
import dev.cel.common.types.OpaqueType;
import dev.cel.common.types.SimpleType;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.parser.CelMacro;
import dev.cel.parser.CelMacroExprFactory;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelFunctionBinding;
import dev.cel.runtime.CelRuntimeBuilder;
import dev.cel.runtime.CelStandardFunctions;
import dev.stepworker.internal.expression.core.LazyValues;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes CEL compare and print objects as their references, and makes {@code has()} false for a
 * member that is null.
 */
final class CelObjects {
  /** What {@code has(a.b)} calls, with {@code a} and {@code 'b'}. No user can spell it. */
  static final String HAS = "@has";

  private CelObjects() {}

  static CelCompilerBuilder declare(CelCompilerBuilder builder) {
    return builder
        .setStandardMacros(
            CelStandardMacro.STANDARD_MACROS.stream()
                .filter(macro -> macro != CelStandardMacro.HAS)
                .toList())
        .addMacros(
            CelMacro.newGlobalMacro(
                "has", 1, (factory, target, args) -> Optional.of(expandHas(factory, args.get(0)))))
        .addFunctionDeclarations(CelNumbers.declarations())
        .addFunctionDeclarations(
            CelFunctionDecl.newFunctionDeclaration(
                HAS,
                CelOverloadDecl.newGlobalOverload(
                    "has_member", SimpleType.BOOL, SimpleType.DYN, SimpleType.STRING)),
            // Never called. Without it the checker guesses a type for data.m['k'], and
            // data.m['a'] + data.m['b'] then works for that one type only.
            CelFunctionDecl.newFunctionDeclaration(
                "_[_]",
                CelOverloadDecl.newGlobalOverload(
                    "index_unknown", SimpleType.DYN, OpaqueType.create("object"), SimpleType.DYN)),
            CelFunctionDecl.newFunctionDeclaration(
                "string",
                CelOverloadDecl.newGlobalOverload(
                    "object_to_string", SimpleType.STRING, OpaqueType.create("object"))));
  }

  // The legacy runtime takes a subset of the functions only with its own set switched off.
  @SuppressWarnings("deprecation")
  static CelRuntimeBuilder bind(CelRuntimeBuilder builder) {
    List<CelFunctionBinding> own = new ArrayList<>(CelNumbers.bindings());
    own.addAll(CelTimes.bindings());
    Set<String> replaced = new HashSet<>(Set.of("EQUALS", "NOT_EQUALS", "IN_LIST", "IN_MAP"));
    own.forEach(binding -> replaced.add(binding.getOverloadId().toUpperCase(Locale.ROOT)));
    return builder
        .setStandardEnvironmentEnabled(false)
        .setStandardFunctions(
            CelStandardFunctions.newBuilder()
                .filterFunctions((function, overload) -> !replaced.contains(overload.toString()))
                .build())
        .addFunctionBindings(own)
        .addFunctionBindings(
            CelFunctionBinding.from("equals", Object.class, Object.class, CelObjects::equal),
            CelFunctionBinding.from(
                "not_equals", Object.class, Object.class, (a, b) -> !equal(a, b)),
            CelFunctionBinding.from(
                "in_list", Object.class, List.class, (a, list) -> isAmong(a, list)),
            CelFunctionBinding.from("in_map", Object.class, Map.class, (a, map) -> isKey(a, map)),
            CelFunctionBinding.from("has_member", Object.class, String.class, CelObjects::has),
            CelFunctionBinding.from(
                "object_to_string",
                CelObject.class,
                object -> Json.text(LazyValues.plain(object.lazy()))));
  }

  private static CelExpr expandHas(CelMacroExprFactory factory, CelExpr argument) {
    if (argument.getKind() != CelExpr.ExprKind.Kind.SELECT) {
      return factory.reportError(
          CelIssue.formatError(
              factory.getSourceLocation(argument), "has() takes a selection such as data.name"));
    }
    return factory.newGlobalCall(
        HAS, argument.select().operand(), factory.newStringLiteral(argument.select().field()));
  }

  private static boolean has(Object owner, String name) {
    if (owner instanceof CelObject object) {
      return object.containsKey(name) && object.lazy().get(name) != null;
    }
    return owner instanceof Map<?, ?> map && map.containsKey(name);
  }

  private static boolean isAmong(Object value, Collection<?> candidates) {
    return candidates.stream().anyMatch(each -> equal(value, each));
  }

  private static boolean isKey(Object key, Map<?, ?> map) {
    return key instanceof String ? map.containsKey(key) : isAmong(key, map.keySet());
  }

  private static boolean equal(@Nullable Object a, @Nullable Object b) {
    if (isObject(a) || isObject(b)) {
      return isComparable(a) && isComparable(b) && equal(identity(a), identity(b));
    } else if (a instanceof Number x && b instanceof Number y) {
      return CelNumbers.equal(x, y);
    } else if (a instanceof List<?> x && b instanceof List<?> y) {
      return x.size() == y.size()
          && IntStream.range(0, x.size()).allMatch(i -> equal(x.get(i), y.get(i)));
    } else if (a instanceof Map<?, ?> x && b instanceof Map<?, ?> y) {
      return x.size() == y.size()
          && x.keySet().stream()
              .allMatch(key -> y.containsKey(key) && equal(x.get(key), y.get(key)));
    }
    return Objects.equals(a, b);
  }

  private static boolean isObject(@Nullable Object value) {
    return value instanceof CelObject object && object.lazy().reference() != null;
  }

  private static boolean isComparable(@Nullable Object value) {
    return isObject(value) || value instanceof String || value instanceof Number;
  }

  private static @Nullable Object identity(@Nullable Object value) {
    if (value instanceof CelObject object) {
      return object.lazy().identity();
    }
    return value instanceof String text ? Spellings.reference(text) : value;
  }
}
