package dev.stepworker.internal.config;

import dev.stepworker.api.Field;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.Property;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A type of a file or a plugin, with the properties that plugins add.
 *
 * @param origin its file relative to the home; empty if the application gave it
 */
public record TypeDefinition(
    String name, String label, String origin, Load load, Map<String, Member> properties) {
  /** How a reference becomes a value. */
  public sealed interface Load {}

  /** A query, in which {@code :ref} is the reference. */
  public record Query(String database, String sql) implements Load {}

  /** A script that prints JSON for {@code $REF}. */
  public record Command(String script) implements Load {}

  /** A record of the worker's own, by its id. */
  public record Stored(String type) implements Load {}

  /** A plugin's loader. */
  public record Code(ObjectType<?> type) implements Load {}

  /** A property. */
  public sealed interface Member {
    Field field();
  }

  /**
   * A value of the loaded row, or of a load of its own.
   *
   * @param from the column or key, if the file names one
   */
  public record Column(Field field, @Nullable String from, @Nullable Load load) implements Member {}

  /** A value that a plugin's code derives from the loaded object. */
  public record Computed(Field field, Property.Getter<Object> getter) implements Member {}

  /** A map whose keys are properties of the same object. */
  public record Keyed(Field field, Map<String, Member> keys) implements Member {}

  /** The plugin's description, if it is a Java type. */
  public Optional<ObjectType<?>> java() {
    return load instanceof Code code ? Optional.of(code.type()) : Optional.empty();
  }
}
