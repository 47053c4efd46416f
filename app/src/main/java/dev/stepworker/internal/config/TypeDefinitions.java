package dev.stepworker.internal.config;

import java.util.Optional;
import java.util.Set;

/** The types of a home. Each loads when first asked for. Thread-safe. */
public interface TypeDefinitions {
  /** Returns the type, or throws {@code BadInputException} if it is unknown or broken. */
  TypeDefinition type(String name);

  /** The name of the Java type that objects of this class belong to, the most specific one. */
  Optional<String> nameOf(Class<?> objectClass);

  /** All names, those of broken types too. */
  Set<String> names();
}
