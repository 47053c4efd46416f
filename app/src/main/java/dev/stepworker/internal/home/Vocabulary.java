package dev.stepworker.internal.home;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.model.Problem;
import java.util.List;
import java.util.stream.Stream;

/** What workflows and rules refer to by name. Thread-safe. */
final class Vocabulary {
  private final Shelf<Action> actions;
  private final Shelf<Condition> conditions;
  private final Events events;
  private final FieldReader fields;

  Vocabulary(Context context, Folders folders, Plugins plugins, Types types) {
    fields = new FieldReader(context.home(), context.settings().zone(), types::reference);
    actions = new Shelf<>(Kind.ACTION, context, plugins);
    conditions = new Shelf<>(Kind.CONDITION, context, plugins);
    events =
        new Events(context, folders.events(), plugins, fields, new RecordFields(types::nameOf));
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
    return Stream.of(events(), conditions, actions)
        .flatMap(shelf -> shelf.problems(lazyToo).stream())
        .toList();
  }
}
