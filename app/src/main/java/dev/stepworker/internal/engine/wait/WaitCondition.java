package dev.stepworker.internal.engine.wait;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.core.Equality;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.FieldTypes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the condition of a {@code wait-for} means for one job, as far as stored values tell. */
public final class WaitCondition {
  private final Definitions definitions;
  private final String workflow;
  private final String step;
  private final Body.WaitFor wanted;
  private final JobRow job;
  private final Map<String, @Nullable Object> data;
  private final Set<String> objectsInData;

  public WaitCondition(
      Definitions definitions,
      Workflow workflow,
      Step step,
      JobRow job,
      Map<String, @Nullable Object> data) {
    this.definitions = definitions;
    this.workflow = workflow.name();
    this.step = step.name();
    this.job = job;
    this.data = data;
    wanted = (Body.WaitFor) step.body();
    objectsInData = JobObjects.namesOfObjects(workflow, data, definitions);
  }

  /** A hash of all in the definitions that a step's keys depend on. */
  static long definition(Definitions definitions, Body.WaitFor wanted) {
    return MatchKeys.hash(
        wanted.event() + " " + objectsInEvent(definitions, wanted) + " " + wanted.condition());
  }

  private static List<String> objectsInEvent(Definitions definitions, Body.WaitFor wanted) {
    return definitions.rules().event(wanted.event()).fields().stream()
        .filter(field -> FieldTypes.holdsReference(field.type()))
        .map(Field::name)
        .toList();
  }

  /** The values that an event must have, by their paths in it. */
  public Map<List<String>, @Nullable Object> requiredValues() {
    Map<List<String>, @Nullable Object> values = new LinkedHashMap<>();
    String condition = wanted.condition();
    for (Equality part :
        condition == null ? List.<Equality>of() : Expressions.equalities(condition)) {
      // An object's properties can change while the job waits, but its reference cannot.
      boolean readsObject = !Collections.disjoint(part.dataNames(), objectsInData);
      try {
        Object value = part.otherSide().apply(this::variable);
        if (!readsObject || (part.isCopy() && !MatchKeys.mayBeAlias(value))) {
          values.put(part.eventPath(), value);
        }
      } catch (BadInputException e) {
        // The job's turn reports this if an event makes it test the condition.
      }
    }
    return values;
  }

  /** Empty if the condition requires no value, so that every event of the name is a candidate. */
  public Optional<WaitIndexes.Key> key() {
    Map<List<String>, @Nullable Object> values = requiredValues();
    if (values.isEmpty()) {
      return Optional.empty();
    }
    List<String> objects = objectsInEvent(definitions, wanted);
    String paths =
        MatchKeys.write(
            values.keySet().stream()
                .map(path -> new MatchKeys.Path(path, objects.contains(path.get(0))))
                .toList());
    long definition = definition(definitions, wanted);
    long id = MatchKeys.hash(workflow + " " + step + " " + definition + " " + paths);
    return Optional.of(
        new WaitIndexes.Key(
            new WaitIndexes.Index(id, wanted.event(), workflow, step, definition, paths),
            MatchKeys.of(new ArrayList<>(values.values()))));
  }

  /** Whether {@link #holdsFor} gives what a turn would find, at whatever time. */
  public boolean isFixed() {
    String condition = wanted.condition();
    return condition == null
        || (!Expressions.usesTheTime(condition)
            && Expressions.selections(condition).stream()
                .noneMatch(each -> each.path().get(0).equals(VariableNames.STEPS))
            && objectsInData.stream().noneMatch(condition::contains)
            && objectsInEvent(definitions, wanted).stream().noneMatch(condition::contains));
  }

  /** Tests the condition on references instead of objects, and throws if that cannot be done. */
  public boolean holdsFor(EventPayload event) {
    Scope scope =
        name ->
            switch (name) {
              case "event" -> event.fields();
              case "globals" -> event.globals();
              default -> variable(name);
            };
    return wanted.condition() == null || Expressions.test(wanted.condition(), scope);
  }

  private @Nullable Object variable(String name) {
    return switch (name) {
      case "data" -> data;
      case "job" -> Scopes.job(job, job.position());
      default -> null;
    };
  }
}
