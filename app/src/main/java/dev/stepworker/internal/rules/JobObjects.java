package dev.stepworker.internal.rules;

import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.AllSteps;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The references in a job's data: its inputs, and what its steps have saved. */
public final class JobObjects {
  private JobObjects() {}

  /** False if no value in the workflow's expressions can have a declared type. */
  public static boolean mayBeTyped(Workflow workflow) {
    for (Field input : workflow.inputs()) {
      if (FieldTypes.holdsReference(input.type())) {
        return true;
      }
    }
    for (Step step : AllSteps.of(workflow)) {
      if (step.saveAs().isPresent() || step.body() instanceof Body.WaitFor) {
        return true;
      }
    }
    return false;
  }

  /** The fields that are known for the values that the data has now. */
  public static List<Field> fields(
      Workflow workflow, Map<String, @Nullable Object> data, Definitions definitions) {
    List<Field> fields = new ArrayList<>(workflow.inputs());
    for (Step step : AllSteps.of(workflow)) {
      String name = step.saveAs().filter(data::containsKey).orElse(null);
      if (name != null && step.body() instanceof Body.Uses uses) {
        definitions
            .action(uses.action())
            .result()
            .filter(FieldTypes::holdsReference)
            .ifPresent(type -> fields.add(Field.of(name, type)));
      }
    }
    return fields;
  }

  /** The names in the data whose values are objects, or hold some. */
  public static Set<String> namesOfObjects(
      Workflow workflow, Map<String, @Nullable Object> data, Definitions definitions) {
    Set<String> names = new HashSet<>();
    for (Field field : fields(workflow, data, definitions)) {
      if (FieldTypes.holdsReference(field.type())) {
        names.add(field.name());
      }
    }
    for (Step step : AllSteps.of(workflow)) {
      if (step.saveAs().filter(data::containsKey).isPresent()
          && savedFields(step, definitions).stream()
              .anyMatch(field -> FieldTypes.holdsReference(field.type()))) {
        names.add(step.saveAs().orElseThrow());
      }
    }
    return names;
  }

  /** The scope with objects in its data, which load once for as long as the data stays the same. */
  public static Scope over(Scope scope, Workflow workflow, Supplier<ReferenceResolver> resolver) {
    if (!mayBeTyped(workflow)) {
      return scope;
    }
    IdentityHashMap<Object, Object> views = new IdentityHashMap<>(1);
    return name -> {
      Object value = scope.variable(name);
      return value != null && name.equals("data")
          ? views.computeIfAbsent(
              value, data -> withObjects(workflow, Json.object(data), resolver.get()))
          : value;
    };
  }

  private static Map<String, @Nullable Object> withObjects(
      Workflow workflow, Map<String, @Nullable Object> data, ReferenceResolver resolver) {
    Definitions definitions = resolver.definitions();
    Map<String, @Nullable Object> seen =
        resolver.withObjects(fields(workflow, data, definitions), data);
    for (Step step : AllSteps.of(workflow)) {
      String name = step.saveAs().orElse(null);
      if (name != null
          && seen.get(name) instanceof Map<?, ?> saved
          && !savedFields(step, definitions).isEmpty()) {
        seen = new LinkedHashMap<>(seen);
        seen.put(name, resolver.withObjects(savedFields(step, definitions), Json.object(saved)));
      }
    }
    return seen;
  }

  /** The fields of the object that a wait saves: those of its event, or of its approval. */
  private static List<Field> savedFields(Step step, Definitions definitions) {
    if (step.body() instanceof Body.WaitFor wait) {
      return definitions.rules().event(wait.event()).fields();
    }
    return step.body() instanceof Body.Approve approval ? approval.fields() : List.of();
  }
}
