package dev.stepworker.internal.home.read;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.ParameterCheck;
import dev.stepworker.internal.home.check.TargetCheck;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a step's {@code uses} and {@code with}, and checks its {@code save-as}. */
final class UsesReader {
  private final LoadContext context;
  private final DefinitionLookup lookup;

  UsesReader(LoadContext context, DefinitionLookup lookup) {
    this.context = context;
    this.lookup = lookup;
  }

  Step read(String name, YamlNode uses, Map<String, YamlNode> step) {
    Action action = uses.attempt(value -> lookup.action(value.text())).orElse(null);
    if (action == null) {
      return Step.uses(name, StandIn.NAME, Map.of());
    }
    Map<String, @Nullable Object> with =
        with(ParameterCheck.of(action, step.containsKey("for-each"), context), uses, step);
    TargetCheck.check(
        action.name(),
        with,
        context,
        lookup,
        (keys, check) -> {
          YamlNode at = step.getOrDefault("with", uses);
          for (String key : keys) {
            at = at.isMap() ? at.map().getOrDefault(key, at) : at;
          }
          at.check(value -> check.run());
        });
    Optional.ofNullable(step.get("save-as"))
        .ifPresent(saveAs -> saveAs.check(value -> ParameterCheck.savesResult(action)));
    return Step.uses(name, action.name(), with);
  }

  /** The parameters beside a {@code uses}, of an action or a condition. */
  static Map<String, @Nullable Object> with(
      ParameterCheck check, YamlNode uses, Map<String, YamlNode> siblings) {
    YamlNode given = siblings.get("with");
    Optional<Map<String, YamlNode>> entries =
        given == null ? Optional.of(Map.of()) : given.attempt(YamlNode::map);
    Map<String, @Nullable Object> with = new LinkedHashMap<>();
    if (entries.isPresent()) {
      entries
          .get()
          .forEach((key, value) -> parameter(check, key, value, entries.get().keySet(), with));
      uses.check(value -> check.complete(entries.get().keySet()));
    }
    return with;
  }

  private static void parameter(
      ParameterCheck check,
      String name,
      YamlNode yaml,
      Set<String> given,
      Map<String, @Nullable Object> with) {
    FieldType type;
    try {
      type = check.type(name, given);
    } catch (BadInputException e) {
      yaml.problemAtKey(Texts.cause(e));
      return;
    }
    boolean untyped = FieldTypes.innermost(type).equals(FieldType.JSON);
    Object value =
        yaml.templates(
            check.visible(),
            untyped ? YamlNode::plain : each -> each.isNull() ? null : each.text());
    yaml.check(each -> check.literals(name, value));
    with.put(name, value);
  }
}
