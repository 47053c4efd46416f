package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The type of a {@link Field}. Immutable. Its {@code toString} is the spelling in YAML. */
public final class FieldType {
  public static final FieldType STRING = new FieldType("string", null);
  public static final FieldType INT = new FieldType("int", null);
  public static final FieldType NUMBER = new FieldType("number", null);
  public static final FieldType BOOL = new FieldType("bool", null);

  /** Stored as an ISO 8601 instant in UTC. */
  public static final FieldType TIME = new FieldType("time", null);

  /** Stored as text such as {@code 1h30m}. */
  public static final FieldType DURATION = new FieldType("duration", null);

  /** Made absolute when it is given. */
  public static final FieldType PATH = new FieldType("path", null);

  public static final FieldType JSON = new FieldType("json", null);

  private static final Set<String> BUILT_IN =
      Set.of("string", "int", "number", "bool", "time", "duration", "path", "json", "list", "map");

  private final String name;
  private final @Nullable FieldType element;

  private FieldType(String name, @Nullable FieldType element) {
    this.name = name;
    this.element = element;
  }

  public static FieldType listOf(FieldType element) {
    return new FieldType("list", requireNonNull(element));
  }

  /** A map from text to values of one type. */
  public static FieldType mapOf(FieldType element) {
    return new FieldType("map", requireNonNull(element));
  }

  /** An object of a declared type, such as {@code customer}: given and stored as its reference. */
  public static FieldType reference(String typeName) {
    Require.that(
        !BUILT_IN.contains(typeName),
        "'" + typeName + "' is a built-in type, so no other can have that name");
    return new FieldType(Require.name("a type", typeName), null);
  }

  public boolean isReference() {
    return !BUILT_IN.contains(name);
  }

  /** The name without the element's type, such as {@code int} or {@code list}. */
  public String name() {
    return name;
  }

  /** The type of a list's or map's values. */
  public Optional<FieldType> element() {
    return Optional.ofNullable(element);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldType type
        && name.equals(type.name)
        && Objects.equals(element, type.element);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, element);
  }

  @Override
  public String toString() {
    return element == null ? name : name + "<" + element + ">";
  }
}
