package dev.stepworker.internal.home.catalog;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.TypeDefinitions;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.CatalogView.Entry;
import dev.stepworker.model.Problem;
import java.util.List;
import java.util.Optional;

/** Describes the definitions of a home. It builds the lazy ones. */
final class Descriptions {
  private Descriptions() {}

  static CatalogView of(HomeLookup lookup, TypeDefinitions types, List<Problem> problems) {
    return new CatalogView(
        lookup.events().values().stream().map(Descriptions::event).toList(),
        lookup.conditions().values().stream().map(Descriptions::condition).toList(),
        lookup.actions().values().stream().map(Descriptions::action).toList(),
        types.names().stream().sorted().flatMap(name -> type(name, types).stream()).toList(),
        List.copyOf(problems));
  }

  private static Entry event(EventType event) {
    return new Entry(event.name(), event.label(), event.group(), "", event.fields(), null);
  }

  private static Entry condition(Condition condition) {
    return new Entry(
        condition.name(),
        condition.label(),
        condition.group(),
        condition.description(),
        List.copyOf(condition.parameters()),
        null);
  }

  private static Entry action(Action action) {
    return new Entry(
        action.name(),
        action.label(),
        action.group(),
        action.description(),
        List.copyOf(action.parameters()),
        action.result().orElse(null));
  }

  private static Optional<Entry> type(String name, TypeDefinitions types) {
    try {
      TypeDefinition type = types.type(name);
      List<Field> properties =
          type.properties().values().stream().map(TypeDefinition.Member::field).toList();
      return Optional.of(new Entry(name, type.label(), "", "", properties, null));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }
}
