package dev.stepworker.internal.home;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a step's {@code uses} and {@code with}, and checks its {@code save-as}. */
final class UsesReader {
  private final Context context;
  private final Plugins plugins;

  UsesReader(Context context, Plugins plugins) {
    this.context = context;
    this.plugins = plugins;
  }

  Step read(String name, Yaml uses, Map<String, Yaml> step) {
    Action action = uses.attempt(value -> plugins.action(value.text())).orElse(null);
    if (action == null) {
      return Step.uses(name, StepReader.STAND_IN, Map.of());
    }
    ActionCheck check = new ActionCheck(action, step.containsKey("for-each"), context);
    Yaml given = step.get("with");
    Optional<Map<String, Yaml>> entries =
        given == null ? Optional.of(Map.of()) : given.attempt(Yaml::map);
    Map<String, @Nullable Object> with = new LinkedHashMap<>();
    if (entries.isPresent()) {
      entries.get().forEach((key, value) -> parameter(check, key, value, with));
      uses.check(value -> check.complete(entries.get().keySet()));
    }
    Optional.ofNullable(step.get("save-as"))
        .ifPresent(saveAs -> saveAs.check(value -> check.savesResult()));
    return Step.uses(name, action.name(), with);
  }

  private static void parameter(
      ActionCheck check, String name, Yaml yaml, Map<String, @Nullable Object> with) {
    FieldType type;
    try {
      type = check.type(name);
    } catch (BadInputException e) {
      yaml.problemAtKey(Texts.cause(e));
      return;
    }
    boolean untyped = FieldReader.innermost(type).equals(FieldType.JSON);
    Object value =
        yaml.templates(
            check.sight(), untyped ? Yaml::plain : each -> each.isNull() ? null : each.text());
    yaml.check(each -> check.literals(name, value));
    with.put(name, value);
  }
}
