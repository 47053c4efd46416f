package dev.stepworker.internal.config;

import java.util.List;
import java.util.Optional;

/** The record types of a home. Each loads when first asked for. Thread-safe. */
public interface RecordDefinitions {
  /** Returns the type, or throws {@code BadInputException} if it is unknown or broken. */
  RecordDefinition get(String name);

  /** Whether there is a type of that name, even a broken one. */
  boolean has(String name);

  /** The name of the type that is declared from this class. */
  Optional<String> nameOf(Class<?> recordClass);

  /** Those that load, by name. */
  List<RecordDefinition> all();
}
