package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A value that expressions can read from an object of an {@link ObjectType}. Immutable. */
public final class Property<T> {
  /** Gives a property's value. It is called only when an expression reaches the property. */
  @FunctionalInterface
  public interface Getter<T> {
    /** For a property that is a reference, either the reference or the object itself. */
    @Nullable Object get(T object) throws Exception;
  }

  private final Field field;
  private final @Nullable Getter<T> getter;
  private final List<Property<T>> keys;

  private Property(Field field, @Nullable Getter<T> getter, List<Property<T>> keys) {
    this.field = field;
    this.getter = getter;
    this.keys = keys;
  }

  /** The getter may give null, or an empty {@code Optional}, only if the field is optional. */
  public static <T> Property<T> of(Field field, Getter<T> getter) {
    return new Property<>(requireNonNull(field), requireNonNull(getter), List.of());
  }

  /** A map whose keys each have a type and a getter of their own. */
  public static <T> Property<T> keyed(String name, List<Property<T>> keys) {
    Require.that(
        keys.stream().map(key -> key.field.name()).distinct().count() == keys.size(),
        "the keys of '" + name + "' must have different names");
    return new Property<>(Field.of(name, FieldType.mapOf(FieldType.JSON)), null, List.copyOf(keys));
  }

  public Field field() {
    return field;
  }

  /** Empty for a keyed map. */
  public Optional<Getter<T>> getter() {
    return Optional.ofNullable(getter);
  }

  public List<Property<T>> keys() {
    return keys;
  }
}
