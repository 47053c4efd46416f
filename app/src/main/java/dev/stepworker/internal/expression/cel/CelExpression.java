package dev.stepworker.internal.expression.cel;

import dev.cel.common.CelAbstractSyntaxTree;
import dev.cel.common.CelIssue;
import dev.cel.common.CelOptions;
import dev.cel.common.CelValidationException;
import dev.cel.common.types.CelKind;
import dev.cel.common.types.CelType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.compiler.CelCompiler;
import dev.cel.compiler.CelCompilerBuilder;
import dev.cel.compiler.CelCompilerFactory;
import dev.cel.extensions.CelExtensions;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelRuntime;
import dev.cel.runtime.CelRuntimeFactory;
import dev.cel.runtime.CelVariableResolver;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.expression.core.Equality;
import dev.stepworker.internal.expression.core.Expression;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.expression.limit.LimitExceeded;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An expression that the CEL library compiles and runs. */
public final class CelExpression implements Expression {
  private static final CelOptions OPTIONS =
      CelOptions.current().enableHeterogeneousNumericComparisons(true).build();
  private static final CelCompiler COMPILER = compiler();
  private static final Pattern UNDECLARED = Pattern.compile("undeclared reference to '([^']*)'.*");

  private final CelAbstractSyntaxTree tree;
  private volatile @Nullable Planned program;
  private volatile @Nullable List<Equality> equalities;

  private record Planned(CelRuntime.Program program, CelLimits limits) {}

  private CelExpression(CelAbstractSyntaxTree tree) {
    this.tree = tree;
  }

  public static Expression compile(String source) {
    try {
      return new CelExpression(COMPILER.compile(source).getAst());
    } catch (CelValidationException e) {
      throw new BadInputException(describe(e.getErrors().get(0), source), e);
    }
  }

  @Override
  public boolean usesSecrets() {
    return tree.getReferenceMap().values().stream()
        .anyMatch(reference -> reference.name().equals(VariableNames.SECRETS));
  }

  @Override
  public boolean usesTheTime() {
    return tree.getReferenceMap().values().stream()
        .anyMatch(reference -> reference.name().equals("now"));
  }

  @Override
  public List<Equality> equalities() {
    List<Equality> known = equalities;
    if (known == null) {
      known =
          CelEqualities.of(
              tree.getExpr(),
              part ->
                  new CelExpression(
                      CelAbstractSyntaxTree.newCheckedAst(
                          part, tree.getSource(), tree.getReferenceMap(), tree.getTypeMap())));
      equalities = known;
    }
    return known;
  }

  @Override
  public List<Selection> selections() {
    return CelSelections.of(tree.getExpr());
  }

  @Override
  public boolean mayBeBool() {
    CelKind kind = tree.getResultType().kind();
    return kind == CelKind.BOOL || kind == CelKind.DYN;
  }

  @Override
  public Shape shape(Shape variables) {
    return new CelShapes(tree, variables).shape(tree.getExpr());
  }

  @Override
  public @Nullable Boolean knownResult(Shape variables) {
    return new CelShapes(tree, variables).knownResult(tree.getExpr());
  }

  @Override
  public @Nullable Object evaluate(Scope scope) {
    CelValues values = new CelValues();
    Map<String, Object> read = new HashMap<>();
    CelVariableResolver resolver =
        name ->
            Optional.of(
                read.computeIfAbsent(name, key -> values.toCel(VariableNames.read(scope, key))));
    try {
      Planned planned = program;
      if (planned == null) {
        planned = new Planned(Interpreter.RUNTIME.createProgram(tree), new CelLimits(tree));
        program = planned;
      }
      return Json.plain(
          values.fromCel(planned.program().trace(resolver, planned.limits().newListener())));
    } catch (LimitExceeded e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    } catch (CelEvaluationException e) {
      for (Throwable cause = e.getCause(); cause != null; cause = cause.getCause()) {
        if (cause instanceof WorkerException ours) {
          throw ours;
        }
      }
      throw new BadInputException(describe(e), e);
    }
  }

  private static String describe(CelEvaluationException error) {
    String message =
        String.valueOf(error.getMessage()).replaceFirst("^evaluation error( at \\S+)?: ", "");
    if (message.startsWith("No matching overload")) {
      return message
              .replaceFirst("(?s)\\. Overload candidates.*", "")
              .replace("No matching overload for function", "the values have the wrong types for")
          + ": convert them with int(), double() or string()";
    }
    return message.replaceFirst(
        "is not present in map\\.?", "is missing: set it first, or test for it with has()");
  }

  private static String describe(CelIssue issue, String source) {
    Matcher undeclared = UNDECLARED.matcher(issue.getMessage());
    if (undeclared.matches()) {
      String name = undeclared.group(1);
      return source.contains(name + "(")
          ? "unknown function '" + name + "'"
          : "unknown variable '" + name + "'" + Names.choices(name, VariableNames.NAMES);
    }
    int column = issue.getSourceLocation().getColumn();
    return issue
            .getMessage()
            .replaceFirst("(?s) (expecting \\{|\\(candidates:).*", "")
            .replace("'<EOF>'", "(the end)")
        + (column < 0 ? "" : " at character " + (column + 1));
  }

  private static CelCompiler compiler() {
    CelCompilerBuilder builder =
        CelObjects.declare(CelCompilerFactory.standardCelCompilerBuilder())
            .setOptions(OPTIONS)
            .addLibraries(CelExtensions.strings());
    for (String name : VariableNames.NAMES) {
      CelType type =
          switch (name) {
            case "now" -> SimpleType.TIMESTAMP;
            case "item" -> SimpleType.DYN;
            default -> MapType.create(SimpleType.STRING, SimpleType.DYN);
          };
      builder.addVar(name, type);
    }
    return builder.build();
  }

  /** A class of its own, so that CEL's runtime is not built when an expression is only checked. */
  private static final class Interpreter {
    // The planner copies each map that it is given, where this runtime reads only what is selected.
    @SuppressWarnings("deprecation")
    static final CelRuntime RUNTIME =
        CelObjects.bind(CelRuntimeFactory.legacyCelRuntimeBuilder())
            .setOptions(OPTIONS)
            .addLibraries(CelExtensions.strings())
            .build();
  }
}
