package dev.stepworker.internal.home.read;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.http.HttpAction;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.value.FieldTypes;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads {@code uses} and {@code workflow}, with their {@code with}. */
final class UsesReader {
  private UsesReader() {}

  static Step read(
      String name, YamlNode uses, Map<String, YamlNode> step, DefinitionLookup lookup) {
    return uses.attempt(value -> lookup.action(value.text()))
        .map(action -> Step.uses(name, action.name(), parameters(action, step)))
        .orElseGet(() -> Step.uses(name, StandIn.NAME, Map.of()));
  }

  static Step child(
      String name, YamlNode workflow, Map<String, YamlNode> step, DefinitionLookup lookup) {
    String child =
        workflow.attempt(value -> Step.workflow(name, value.text(), Map.of())).isPresent()
            ? workflow.text()
            : StandIn.NAME;
    List<Field> inputs =
        Templates.hasExpression(child) || child.equals(StandIn.NAME)
            ? List.of()
            : workflow.attempt(value -> lookup.inputsOf(child)).orElse(List.of());
    return Step.workflow(name, child, with(inputs, step));
  }

  /**
   * The {@code ok-statuses} of a request may also stand beside {@code uses}, like {@code
   * exit-codes}.
   */
  private static Map<String, @Nullable Object> parameters(
      Action action, Map<String, YamlNode> step) {
    Map<String, @Nullable Object> with = with(action.parameters(), step);
    YamlNode statuses = step.get(HttpAction.OK_STATUSES);
    if (statuses != null && action instanceof HttpAction) {
      statuses.check(
          list -> {
            if (with.containsKey(HttpAction.OK_STATUSES)) {
              throw new BadInputException("it is under 'with' too: keep one of them");
            }
            List<Integer> values = list.oneOrMore().stream().map(YamlNode::integer).toList();
            HttpAction.okStatuses(values);
            with.put(HttpAction.OK_STATUSES, values);
          });
    }
    return with;
  }

  static Step checkOkStatuses(Step step, YamlNode yaml) {
    if (!(step.body() instanceof Body.Uses uses
        && List.of("http", StandIn.NAME).contains(uses.action()))) {
      yaml.problemAtKey(
          "ok-statuses is for 'uses: http': remove it, or give a script 'exit-codes'");
    }
    return step;
  }

  /**
   * The parameters of an action or a condition, or a workflow's inputs. One that is declared with a
   * type is kept as it is spelled, so that YAML does not turn a text such as {@code 1.10} into a
   * number.
   */
  static Map<String, @Nullable Object> with(List<Field> declared, Map<String, YamlNode> siblings) {
    Map<String, FieldType> types = new HashMap<>();
    declared.forEach(field -> types.put(field.name(), FieldTypes.innermost(field.type())));
    Map<String, @Nullable Object> with = new LinkedHashMap<>();
    Optional.ofNullable(siblings.get("with"))
        .flatMap(given -> given.attempt(YamlNode::map))
        .orElse(Map.of())
        .forEach(
            (name, value) ->
                with.put(
                    name,
                    types.getOrDefault(name, FieldType.JSON).equals(FieldType.JSON)
                        ? value.plain()
                        : value.tree(each -> each.isNull() ? null : each.text())));
    return with;
  }
}
