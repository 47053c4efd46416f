package dev.stepworker.internal.home.check;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.RecordType;
import java.util.List;

/**
 * Finds what workflows and rules refer to by name. A method that takes a name throws {@link
 * dev.stepworker.api.BadInputException} if that definition is unknown or broken.
 */
public interface DefinitionLookup {
  Action action(String name);

  Condition condition(String name);

  EventType event(String name);

  RecordType<?> recordType(String name);

  /**
   * A workflow's inputs. Its steps are not looked at, so workflows may name each other. Empty,
   * which allows any values, if the inputs cannot be read: the workflow reports that itself.
   */
  List<Field> inputsOf(String workflow);

  /** A workflow's locks as they are written. Empty if it is unknown or they cannot be read. */
  List<String> locksOf(String workflow);

  TypeLookup types();

  TypeCheck typeCheck();
}
