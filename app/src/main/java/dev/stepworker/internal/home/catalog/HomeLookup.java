package dev.stepworker.internal.home.catalog;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.check.DefinitionLookup;
import dev.stepworker.internal.home.check.TypeCheck;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.read.FieldReader;
import dev.stepworker.internal.home.read.WorkflowReader;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What workflows and rules refer to by name. Thread-safe. */
public final class HomeLookup implements DefinitionLookup {
  private final DefinitionCache<Action> actions;
  private final DefinitionCache<Condition> conditions;
  private final HomeEvents events;
  private final DefinitionCache<Workflow> withoutSteps;
  private final HomeTypes types;
  private final TypeCheck typeCheck;

  public HomeLookup(LoadContext context, Folders folders, Plugins plugins, TypeCheck typeCheck) {
    this.typeCheck = typeCheck;
    types = new HomeTypes(context, folders, plugins);
    FieldReader fields =
        new FieldReader(context.home(), context.settings().zone(), types::reference);
    actions = new DefinitionCache<>(DefinitionKind.ACTION, context, plugins, null, this::checked);
    conditions =
        new DefinitionCache<>(DefinitionKind.CONDITION, context, plugins, null, this::checked);
    events = new HomeEvents(context, folders.events(), plugins, fields, types);
    withoutSteps =
        new DefinitionCache<>(
            DefinitionKind.WORKFLOW,
            context,
            plugins,
            new DefinitionCache.Folder<>(
                "workflows",
                folders.workflows(),
                (name, file) -> WorkflowReader.readInputsAndLocks(file, context, this)),
            LoadResult::of);
  }

  @Override
  public Action action(String name) {
    return actions.get(name);
  }

  @Override
  public Condition condition(String name) {
    return conditions.get(name);
  }

  @Override
  public EventType event(String name) {
    return events().get(name);
  }

  @Override
  public RecordType<?> recordType(String name) {
    return records().get(name).type();
  }

  @Override
  public List<Field> inputsOf(String workflow) {
    boolean broken = withoutSteps.find(workflow).filter(found -> found.value() == null).isPresent();
    return broken ? List.of() : withoutSteps.get(workflow).inputs();
  }

  @Override
  public List<String> locksOf(String workflow) {
    return withoutSteps
        .find(workflow)
        .map(found -> found.value())
        .map(Workflow::locks)
        .orElse(List.of());
  }

  @Override
  public HomeTypes types() {
    return types;
  }

  HomeRecords records() {
    return types.records();
  }

  @Override
  public TypeCheck typeCheck() {
    return typeCheck;
  }

  DefinitionCache<Action> actions() {
    return actions;
  }

  DefinitionCache<Condition> conditions() {
    return conditions;
  }

  DefinitionCache<EventType> events() {
    return events.cache();
  }

  EventType event(Class<? extends Record> recordClass) {
    return events.of(recordClass);
  }

  List<Problem> problems(boolean includeLazy) {
    List<Problem> problems = new ArrayList<>();
    Stream.of(events(), conditions, actions)
        .forEach(cache -> problems.addAll(cache.problems(includeLazy)));
    problems.addAll(types.problems(includeLazy));
    return problems;
  }

  private LoadResult<Action> checked(Action action, ProblemCollector report) {
    return types.checked(
        action,
        DefinitionKind.ACTION.label(action.name()),
        Stream.concat(action.parameters().stream().map(Field::type), action.result().stream()),
        report);
  }

  private LoadResult<Condition> checked(Condition condition, ProblemCollector report) {
    return types.checked(
        condition,
        DefinitionKind.CONDITION.label(condition.name()),
        Stream.concat(
            condition.parameters().stream().map(Field::type),
            condition.narrows().values().stream()
                .map(type -> FieldTypes.parse(type, types::reference))),
        report);
  }
}
