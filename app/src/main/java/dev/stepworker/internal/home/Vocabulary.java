package dev.stepworker.internal.home;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What workflows and rules refer to by name. Thread-safe. */
final class Vocabulary {
  private final Shelf<Action> actions;
  private final Shelf<Condition> conditions;
  private final Events events;
  private final FieldReader fields;
  private final Types types;
  private final TypeCheck typeCheck;

  Vocabulary(Context context, Folders folders, Plugins plugins, TypeCheck typeCheck) {
    this.typeCheck = typeCheck;
    types = new Types(context, folders, plugins);
    fields = new FieldReader(context.home(), context.settings().zone(), types::reference);
    actions = new Shelf<>(Kind.ACTION, context, plugins, null, this::checked);
    conditions = new Shelf<>(Kind.CONDITION, context, plugins, null, this::checked);
    events = new Events(context, folders.events(), plugins, fields, types);
  }

  Types types() {
    return types;
  }

  HomeRecords records() {
    return types.records();
  }

  TypeCheck typeCheck() {
    return typeCheck;
  }

  FieldReader fields() {
    return fields;
  }

  Shelf<Action> actions() {
    return actions;
  }

  Shelf<Condition> conditions() {
    return conditions;
  }

  Shelf<EventType> events() {
    return events.shelf();
  }

  EventType event(Class<? extends Record> recordClass) {
    return events.of(recordClass);
  }

  List<Problem> problems(boolean lazyToo) {
    List<Problem> problems = new ArrayList<>();
    Stream.of(events(), conditions, actions)
        .forEach(shelf -> problems.addAll(shelf.problems(lazyToo)));
    problems.addAll(types.problems(lazyToo));
    return problems;
  }

  private Loaded<Action> checked(Action action, Report report) {
    return types.checked(
        action,
        Kind.ACTION.label(action.name()),
        Stream.concat(action.parameters().stream().map(Field::type), action.result().stream()),
        report);
  }

  private Loaded<Condition> checked(Condition condition, Report report) {
    return types.checked(
        condition,
        Kind.CONDITION.label(condition.name()),
        Stream.concat(
            condition.parameters().stream().map(Field::type),
            condition.narrows().values().stream()
                .map(type -> FieldTypes.parse(type, types::reference))),
        report);
  }
}
