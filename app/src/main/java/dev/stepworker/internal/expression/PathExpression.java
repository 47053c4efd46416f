package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.expression.core.Expression;
import dev.stepworker.internal.expression.core.LazyObject;
import dev.stepworker.internal.expression.core.LazyValues;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An expression such as {@code data.dir}. Most are of this kind, and starting CEL for one would
 * slow every tick of a home that has a secret in its settings.
 */
record PathExpression(String variable, List<String> keys) implements Expression {
  private static final Pattern KEY = Pattern.compile("(?!(in|true|false|null)$)[A-Za-z_]\\w*");

  static Optional<Expression> parse(String source) {
    List<String> parts = List.of(source.split("\\.", -1));
    String variable = parts.get(0);
    if (!VariableNames.NAMES.contains(variable) || variable.equals("now")) {
      return Optional.empty();
    }
    for (String part : parts) {
      if (!KEY.matcher(part).matches()) {
        return Optional.empty();
      }
    }
    return Optional.of(new PathExpression(variable, parts.subList(1, parts.size())));
  }

  @Override
  public boolean usesSecrets() {
    return variable.equals(VariableNames.SECRETS);
  }

  @Override
  public List<Selection> selections() {
    return List.of(new Selection(path(), false, List.of()));
  }

  @Override
  public boolean mayBeBool() {
    return true;
  }

  @Override
  public Shape shape(Shape variables) {
    Shape shape = variables.select("", variable);
    String path = variable;
    for (String key : keys) {
      shape = shape.select(path, key);
      path += "." + key;
    }
    return shape;
  }

  @Override
  public @Nullable Object evaluate(Scope scope) {
    return evaluate(scope, false);
  }

  /** If it is lenient, what is missing on the way gives null. */
  @Nullable Object evaluate(Scope scope, boolean lenient) {
    Object value = VariableNames.read(scope, variable);
    for (int i = 0; i < keys.size(); i++) {
      String key = keys.get(i);
      if (value instanceof LazyObject lazy) {
        value = LazyValues.member(lazy, key);
      } else if (value instanceof Map<?, ?> map && (lenient || map.containsKey(key))) {
        value = map.get(key);
      } else if (value != null || !lenient) {
        String path = String.join(".", path().subList(0, i + 1));
        throw new BadInputException(
            value instanceof Map<?, ?>
                ? path + " has no '" + key + "'" + fix(path, key, Json.object(value).keySet())
                : path
                    + " is "
                    + (value == null ? "null" : "not an object")
                    + ", so it has no '"
                    + key
                    + "'");
      }
    }
    return LazyValues.plain(value);
  }

  List<String> path() {
    return Stream.concat(Stream.of(variable), keys.stream()).toList();
  }

  private String fix(String path, String key, Set<String> present) {
    String near = Names.didYouMean(key, present);
    if (!near.isEmpty()) {
      return near;
    }
    return usesSecrets()
        ? ": add it to secrets.env"
        : ": set it first, or test has(" + path + "." + key + ")";
  }
}
