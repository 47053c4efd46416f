package dev.stepworker.internal.rules;

import dev.stepworker.api.FieldType;
import dev.stepworker.api.When;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.LazyObject;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Says that where a condition holds, the value at a path such as {@code event.user} has a narrower
 * type.
 */
record Narrowing(List<String> path, FieldType type) {
  /** What is sure wherever the condition holds. */
  static List<Narrowing> of(When when, Definitions definitions) {
    if (when instanceof When.All all) {
      return all.parts().stream().flatMap(part -> of(part, definitions).stream()).toList();
    }
    if (!(when instanceof When.Uses uses)) {
      return List.of();
    }
    List<Narrowing> found = new ArrayList<>();
    BuiltInConditions.find(uses.condition(), definitions)
        .narrows()
        .forEach(
            (parameter, type) ->
                Templates.path(uses.with().get(parameter))
                    .ifPresent(
                        path ->
                            found.add(
                                new Narrowing(
                                    path, FieldTypes.parse(type, FieldType::reference)))));
    return found;
  }

  Scope apply(Scope scope, ReferenceResolver resolver) {
    if (!FieldTypes.holdsReference(type)) {
      return scope;
    }
    ObjectCache cache = new ObjectCache(resolver);
    return name ->
        name.equals(path.get(0)) ? at(scope.variable(name), 1, cache) : scope.variable(name);
  }

  private @Nullable Object at(@Nullable Object value, int depth, ObjectCache cache) {
    if (depth == path.size()) {
      return References.replace(type, value, (name, each) -> retyped(name, each, cache));
    }
    String key = path.get(depth);
    if (value instanceof LazyObject lazy) {
      return new Changed(lazy, key, member -> at(member, depth + 1, cache));
    }
    if (!(value instanceof Map<?, ?> map) || !map.containsKey(key)) {
      return value;
    }
    Map<String, @Nullable Object> copy = new LinkedHashMap<>(Json.object(map));
    copy.put(key, at(map.get(key), depth + 1, cache));
    return copy;
  }

  private static Object retyped(String type, Object value, ObjectCache cache) {
    if (value instanceof ReferencedObject object) {
      return object.cache().object(type, object.identity());
    }
    return References.isBare(value) ? cache.object(type, value) : value;
  }

  /** An object with one member changed. */
  private record Changed(
      LazyObject inner, String key, Function<@Nullable Object, @Nullable Object> change)
      implements LazyObject {
    @Override
    public String describe() {
      return inner.describe();
    }

    @Override
    public Set<String> names() {
      return inner.names();
    }

    @Override
    public @Nullable Object get(String name) {
      return name.equals(key) ? change.apply(inner.get(name)) : inner.get(name);
    }

    @Override
    public @Nullable Object reference() {
      return inner.reference();
    }

    @Override
    public @Nullable Object identity() {
      return inner.identity();
    }
  }
}
