package dev.stepworker.internal.home.plugin;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.actions.BuiltInActions;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.home.load.BuiltInEvents;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.rules.BuiltInConditions;
import dev.stepworker.internal.value.Texts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A kind of definition that plugins register.
 *
 * @param describe gives a definition's name, and throws if its description is unusable
 * @param builtIn those that every home has, by name
 * @param fallbacks those that a home has unless it defines the name itself
 */
public record DefinitionKind<T>(
    String noun,
    Class<T> type,
    Function<T, String> describe,
    Supplier<Map<String, T>> builtIn,
    Supplier<Map<String, T>> fallbacks) {
  private DefinitionKind(
      String noun, Class<T> type, Function<T, String> describe, Supplier<Map<String, T>> builtIn) {
    this(noun, type, describe, builtIn, Map::of);
  }

  /** A value that is read anew at each emit. */
  public record Global(String name, Supplier<? extends @Nullable Object> value) {}

  public static final DefinitionKind<Workflow> WORKFLOW =
      new DefinitionKind<>("workflow", Workflow.class, Workflow::name, Map::of);
  public static final DefinitionKind<Action> ACTION =
      new DefinitionKind<>(
          "action",
          Action.class,
          DefinitionKind::action,
          () -> byName(BuiltInActions.names(), BuiltInActions::named));
  public static final DefinitionKind<Condition> CONDITION =
      new DefinitionKind<>(
          "condition",
          Condition.class,
          DefinitionKind::condition,
          () -> byName(BuiltInConditions.names(), BuiltInConditions::named));
  public static final DefinitionKind<EventType> EVENT =
      new DefinitionKind<>(
          "event",
          EventType.class,
          EventType::name,
          () -> BuiltInEvents.BY_NAME,
          () -> WorkerEvents.BY_NAME);
  public static final DefinitionKind<TypeDefinition> TYPE =
      new DefinitionKind<>("type", TypeDefinition.class, TypeDefinition::name, Map::of);
  public static final DefinitionKind<TypeAddition> PROPERTY =
      new DefinitionKind<>("property", TypeAddition.class, TypeAddition::name, Map::of);
  public static final DefinitionKind<RecordDefinition> RECORD =
      new DefinitionKind<>("record type", RecordDefinition.class, RecordDefinition::name, Map::of);
  public static final DefinitionKind<RowAction> ROW_ACTION =
      new DefinitionKind<>(
          "row action", RowAction.class, action -> action.type() + "." + action.name(), Map::of);
  public static final DefinitionKind<Rule> RULE =
      new DefinitionKind<>("rule", Rule.class, Rule::name, Map::of);
  public static final DefinitionKind<Global> GLOBAL =
      new DefinitionKind<>("global", Global.class, Global::name, Map::of);

  String nameOf(@Nullable T definition) {
    return describe.apply(requireNonNull(definition, "the " + noun + " is null"));
  }

  /** Such as "event 'order.placed'". */
  public String label(String name) {
    return noun + " " + Texts.quote(name);
  }

  private static <T> Map<String, T> byName(
      List<String> names, Function<String, Optional<T>> named) {
    Map<String, T> all = new HashMap<>();
    names.forEach(name -> all.put(name, named.apply(name).orElseThrow()));
    return all;
  }

  private static String action(Action action) {
    Step.uses(StandIn.NAME, action.name(), Map.of());
    requireNonNull(action.parameters(), "parameters() gives null").forEach(Field::name);
    requireNonNull(action.result(), "result() gives null");
    return action.name();
  }

  private static String condition(Condition condition) {
    When.uses(condition.name(), Map.of());
    requireNonNull(condition.parameters(), "parameters() gives null").forEach(Field::name);
    requireNonNull(condition.narrows(), "narrows() gives null");
    return condition.name();
  }
}
