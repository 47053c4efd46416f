package dev.stepworker.internal.expression.core;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Names;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a value before it exists. Whatever is not sure is {@link #ANY}, which fits
 * everywhere, so that checking refuses only what could not work.
 *
 * @param name its type, as messages say it
 * @param element of a list or a map, whose keys may be any
 * @param members of an object or of fields; null from the supplier if they cannot be told
 * @param elsewhere names that it lacks here but has on the rule's other events
 * @param sure the members that are never missing
 */
public record Shape(
    Kind kind,
    String name,
    @Nullable Shape element,
    Supplier<@Nullable Map<String, Shape>> members,
    Set<String> elsewhere,
    Set<String> sure) {
  /** What can be done with a value. */
  public enum Kind {
    ANY,
    TEXT,
    NUMBER,
    BOOL,
    TIMESTAMP,
    LIST,
    MAP,
    FIELDS,
    OBJECT
  }

  public static final Shape ANY = of(Kind.ANY, "json");
  public static final Shape STRING = of(Kind.TEXT, "string");
  public static final Shape BOOL = of(Kind.BOOL, "bool");
  public static final Shape INT = of(Kind.NUMBER, "int");
  public static final Shape DOUBLE = of(Kind.NUMBER, "double");

  /** An int or a double, as it was given. */
  public static final Shape NUMBER = of(Kind.NUMBER, "number");

  public static Shape of(Kind kind, String name) {
    return new Shape(kind, name, null, () -> null, Set.of(), Set.of());
  }

  public static Shape listOf(Shape element) {
    return new Shape(Kind.LIST, "list", element, () -> null, Set.of(), Set.of());
  }

  /** A map in which some keys are known to have other shapes than the rest. */
  public static Shape mapOf(Shape element, Map<String, Shape> known) {
    return new Shape(Kind.MAP, "map", element, () -> known, Set.of(), Set.of());
  }

  /** A map that has no other keys than these. */
  public static Shape fields(
      String name, Map<String, Shape> members, Set<String> sure, Set<String> elsewhere) {
    return new Shape(Kind.FIELDS, name, null, () -> members, elsewhere, sure);
  }

  public static Shape object(String type, Supplier<@Nullable Map<String, Shape>> properties) {
    return new Shape(Kind.OBJECT, type, null, properties, Set.of(), Set.of());
  }

  /** A copy in which the value at the path has that shape. */
  public Shape with(List<String> path, Shape shape) {
    if (path.isEmpty()) {
      return shape;
    }
    Map<String, Shape> known = members.get();
    String key = path.get(0);
    if (kind == Kind.ANY || known == null) {
      return mapOf(ANY, Map.of(key, ANY.with(path.subList(1, path.size()), shape)));
    }
    Map<String, Shape> changed = new LinkedHashMap<>(known);
    changed.put(key, known.getOrDefault(key, ANY).with(path.subList(1, path.size()), shape));
    return new Shape(kind, name, element, () -> changed, elsewhere, sure);
  }

  /** The member's shape. The path names this value in messages. */
  public Shape select(String path, String key) {
    Map<String, Shape> known = members.get();
    if (known != null && known.containsKey(key)) {
      return known.get(key);
    } else if (kind == Kind.MAP) {
      return requireNonNull(element);
    } else if (kind == Kind.ANY || (kind == Kind.OBJECT && known == null)) {
      return ANY;
    } else if (known == null) {
      throw new BadInputException(path + " is of type " + name + ", so it has no '" + key + "'");
    } else if (elsewhere.contains(key)) {
      throw new BadInputException(
          name
              + " has no '"
              + key
              + "', as the rule's other events do: guard it with has("
              + path
              + "."
              + key
              + ")");
    }
    Set<String> names = new LinkedHashSet<>(known.keySet());
    names.addAll(elsewhere);
    throw new BadInputException(
        (kind == Kind.OBJECT ? "type '" + name + "'" : name)
            + " has no '"
            + key
            + "'"
            + (names.isEmpty() ? ", nor anything else: declare it" : Names.choices(key, names)));
  }

  /** Whether it has the member, or null if that depends on the value. */
  public @Nullable Boolean has(String key) {
    if (elsewhere.contains(key)) {
      return false;
    }
    return sure.contains(key) ? true : null;
  }
}
