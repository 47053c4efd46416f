package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns a reference into an object, and derives other values from it. Only the reference is ever
 * stored. Immutable. Its code may be called from several threads at once.
 */
public final class ObjectType<T> {
  /** Finds an object. */
  @FunctionalInterface
  public interface Loader<T> {
    /** The object, or null if there is none. A whole number comes as its digits. */
    @Nullable T load(String reference) throws Exception;
  }

  private final String name;
  private final Class<T> objectClass;
  private final Function<? super T, ?> reference;
  private final Loader<T> loader;
  private @Nullable String label;
  private Map<String, Loader<T>> keys = Map.of();
  private Map<String, Property<T>> properties = Map.of();

  private ObjectType(
      String name, Class<T> objectClass, Function<? super T, ?> reference, Loader<T> loader) {
    this.name = name;
    this.objectClass = requireNonNull(objectClass);
    this.reference = requireNonNull(reference);
    this.loader = requireNonNull(loader);
  }

  /**
   * A type without properties.
   *
   * @param reference gives the whole number or text by which the loader finds an object again
   */
  public static <T> ObjectType<T> of(
      String name, Class<T> objectClass, Function<? super T, ?> reference, Loader<T> loader) {
    return new ObjectType<>(FieldType.reference(name).name(), objectClass, reference, loader);
  }

  public String name() {
    return name;
  }

  public Class<T> objectClass() {
    return objectClass;
  }

  public Function<? super T, ?> reference() {
    return reference;
  }

  public Loader<T> loader() {
    return loader;
  }

  public ObjectType<T> label(String text) {
    return change(type -> type.label = text);
  }

  /** The label, or else the name. */
  public String label() {
    return label == null ? name : label;
  }

  /**
   * Adds another way to find an object: the key {@code email} loads {@code email:ada@example.org}.
   */
  public ObjectType<T> key(String key, Loader<T> byKey) {
    return change(
        type -> type.keys = Require.with(keys, Require.name("a key", key), requireNonNull(byKey)));
  }

  public Map<String, Loader<T>> keys() {
    return keys;
  }

  /** Adds a property, or replaces the one of that name. */
  public ObjectType<T> property(Property<T> property) {
    return change(
        type -> type.properties = Require.with(properties, property.field().name(), property));
  }

  /** Short for {@code property(Property.of(field, getter))}. */
  public ObjectType<T> property(Field field, Property.Getter<T> getter) {
    return property(Property.of(field, getter));
  }

  public List<Property<T>> properties() {
    return List.copyOf(properties.values());
  }

  private ObjectType<T> change(Consumer<ObjectType<T>> change) {
    ObjectType<T> copy = new ObjectType<>(name, objectClass, reference, loader);
    copy.label = label;
    copy.keys = keys;
    copy.properties = properties;
    change.accept(copy);
    return copy;
  }
}
