package dev.stepworker.api;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes a plugin's definitions. Use it only during {@link Plugin#register}. No two definitions of a
 * kind may have the same name, the built-in ones included.
 *
 * <p>A lazy definition is built at most once in a process, when something first needs it, and must
 * have the name that it was registered under.
 */
public interface Registry {
  void add(Workflow workflow);

  void add(Action action);

  void add(EventType event);

  void add(Condition condition);

  void add(ObjectType<?> type);

  /** Adds a record type, and with it a type and three events. */
  void add(RecordType<?> type);

  void add(RowAction action);

  /**
   * Adds a property to a type, which may be registered later or by another plugin.
   *
   * @param objectClass that of the type's objects, or a superclass; {@code Map} for a file's type
   */
  <T> void addProperty(String type, Class<T> objectClass, Property<T> property);

  /** Adds a rule that is off until someone enables it. A rule file of its name replaces it. */
  void preset(Rule rule);

  /** Adds {@code globals.NAME} to events. It is read anew at each emit, from any thread. */
  void global(String name, Supplier<? extends @Nullable Object> value);

  void lazyAction(String name, Supplier<? extends Action> action);

  void lazyEvent(String name, Supplier<EventType> event);

  void lazyCondition(String name, Supplier<? extends Condition> condition);

  void lazyType(String name, Supplier<? extends ObjectType<?>> type);

  void lazyPreset(String name, Supplier<Rule> rule);
}
