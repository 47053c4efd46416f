package dev.stepworker.internal.engine.control;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.event.AwaitedEvents;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.reason.Refusal;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Plans a correction of the data of a job that is not running. */
final class CorrectionPlanner {
  private final EngineContext context;
  private final Tx tx;
  private final JobRow job;
  private final Workflow workflow;

  CorrectionPlanner(EngineContext context, Tx tx, JobRow job) {
    this.context = context;
    this.tx = tx;
    this.job = job;
    workflow = new DefinitionResolver(context, context.definitions()).workflow(job.workflow());
  }

  PlannedChange of(Control.SetData set) {
    String by = ApprovalPlanner.person(context, set.by());
    Set<String> names = new TreeSet<>(set.values().keySet());
    names.addAll(set.texts().keySet());
    if (names.isEmpty()) {
      throw new BadInputException("say which values to set");
    }
    Optional<Refusal> fixed = new FixedValues(job, workflow).refusalOf(names);
    if (fixed.isPresent()) {
      return new PlannedChange.Refused(fixed.get());
    }
    Map<String, @Nullable Object> before = Json.parseObject(job.data());
    List<Field> fields = names.stream().map(name -> field(name, before, set)).toList();
    Map<String, @Nullable Object> values =
        Fields.bind(
            fields,
            References.store(context.definitions(), fields, set.values()),
            set.texts(),
            context.directory(),
            context.settings().zone());
    Map<String, @Nullable Object> data = with(before, names, values);
    // A restart goes back to the input, and must not bring the wrong value back.
    Map<String, @Nullable Object> input = Json.parseObject(tx.jobs().input(job.id()));
    List<String> inputs =
        names.stream()
            .filter(
                name ->
                    input.containsKey(name) || !before.containsKey(name) || input(name).isPresent())
            .toList();
    String dataJson = Json.writeData(data);
    String inputJson = Json.writeData(with(input, inputs, values));
    String title =
        Scopes.title(
            context,
            workflow,
            () -> Scopes.job(job, job.position()),
            new JobData(data),
            job.title());
    String note = context.storableLine(by + " changed " + String.join(", ", names));
    return new PlannedChange.Write(
        () -> {
          tx.corrections().replace(job.id(), dataJson, inputJson, title);
          JobLog.storeNote(context, tx, job.id(), note);
          reconsiderEvents();
        });
  }

  /** A name that is no input takes values of the type that it has now. */
  private Field field(String name, Map<String, @Nullable Object> data, Control.SetData set) {
    Optional<Field> declared = input(name);
    if (declared.isPresent()) {
      return declared.get();
    }
    if (!workflow.inputs().isEmpty() && !data.containsKey(name)) {
      Set<String> known = new TreeSet<>(data.keySet());
      workflow.inputs().forEach(input -> known.add(input.name()));
      throw new BadInputException("unknown name " + Texts.quote(name) + Names.choices(name, known));
    }
    return Field.of(name, set.texts().containsKey(name) ? typeOf(data.get(name)) : FieldType.JSON);
  }

  private Optional<Field> input(String name) {
    return workflow.inputs().stream().filter(input -> input.name().equals(name)).findFirst();
  }

  private static FieldType typeOf(@Nullable Object value) {
    if (value == null || value instanceof String) {
      return FieldType.STRING;
    } else if (value instanceof Number) {
      return value instanceof Long ? FieldType.INT : FieldType.NUMBER;
    }
    return value instanceof Boolean ? FieldType.BOOL : FieldType.JSON;
  }

  /** A name without a value is an optional input that was set to null, and is removed. */
  private static Map<String, @Nullable Object> with(
      Map<String, @Nullable Object> old,
      Collection<String> names,
      Map<String, @Nullable Object> values) {
    Map<String, @Nullable Object> changed = new LinkedHashMap<>(old);
    for (String name : names) {
      if (values.containsKey(name)) {
        changed.put(name, values.get(name));
      } else {
        changed.remove(name);
      }
    }
    return changed;
  }

  /** An event that a {@code wait-for} has passed over may match the corrected data. */
  private void reconsiderEvents() {
    if (job.state() == JobState.DONE) {
      return;
    }
    tx.waits().reset(job.id(), AwaitedEvents.of(workflow.steps()), job.createdAt());
    StepCursor.of(job.position(), StepCursor.EventsSeen.class)
        .ifPresent(
            seen -> {
              tx.jobs().setCursor(job.id(), new StepCursor.EventsSeen(seen.event(), 0).toText());
              tx.waits().makeReady(List.of(job.id()), context.now());
            });
  }
}
