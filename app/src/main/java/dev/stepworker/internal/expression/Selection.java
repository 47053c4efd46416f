package dev.stepworker.internal.expression;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An expression such as {@code data.dir}. Most are of this kind, and starting CEL for one would
 * slow every tick of a home that has a secret in its settings.
 */
record Selection(String variable, List<String> keys) implements Expression {
  private static final Pattern KEY = Pattern.compile("(?!(in|true|false|null)$)[A-Za-z_]\\w*");

  static Optional<Expression> parse(String source) {
    List<String> parts = List.of(source.split("\\.", -1));
    String variable = parts.get(0);
    if (!Variables.NAMES.contains(variable) || variable.equals("now")) {
      return Optional.empty();
    }
    for (String part : parts) {
      if (!KEY.matcher(part).matches()) {
        return Optional.empty();
      }
    }
    return Optional.of(new Selection(variable, parts.subList(1, parts.size())));
  }

  @Override
  public boolean usesSecrets() {
    return variable.equals(Variables.SECRETS);
  }

  @Override
  public boolean mayBeBool() {
    return true;
  }

  @Override
  public @Nullable Object evaluate(Scope scope) {
    Object value = Variables.read(scope, variable);
    String path = variable;
    for (String key : keys) {
      if (!(value instanceof Map<?, ?> map)) {
        throw new BadInputException(path + " is not an object, so it has no '" + key + "'");
      }
      if (!map.containsKey(key)) {
        throw new BadInputException(
            path + " has no '" + key + "'" + fix(path, key, Json.object(map).keySet()));
      }
      value = map.get(key);
      path += "." + key;
    }
    return value;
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
