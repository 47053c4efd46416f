package dev.stepworker.internal.rules;

import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Spellings;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects of one evaluation. However an object is reached, it is loaded once. */
final class ObjectCache {
  private record Key(String type, Object reference) {}

  private final ReferenceResolver resolver;
  private final Map<Key, ReferencedObject> objects = new HashMap<>();

  ObjectCache(ReferenceResolver resolver) {
    this.resolver = resolver;
  }

  ReferenceResolver resolver() {
    return resolver;
  }

  ReferencedObject object(String type, Object given) {
    Object reference = Spellings.reference(given.toString());
    return objects.computeIfAbsent(
        new Key(type, reference), key -> new ReferencedObject(this, type, reference));
  }

  /** The plain value with its references as objects. A step may have set something else there. */
  @Nullable Object objects(FieldType type, @Nullable Object plain) {
    return FieldTypes.holdsReference(type)
        ? References.replace(
            type,
            plain,
            (name, each) -> References.isBare(each) ? object(name, each) : snapshot(name, each))
        : plain;
  }

  /** The reference of what a getter gave. If that is the object itself, it needs no loading. */
  Object referenceOf(String type, Object given) {
    Object reference = References.of(resolver.definitions(), type, given);
    if (!References.isBare(given)
        && References.isBare(reference)
        && !resolver.definitions().records().has(type)) {
      object(type, reference).preload(given);
    }
    return reference;
  }

  /**
   * A whole record, as an event keeps it, is read as it was then. Its references load as they are
   * now.
   */
  private Object snapshot(String type, Object value) {
    if (value instanceof Map<?, ?> record
        && record.get("id") instanceof Long id
        && resolver.definitions().records().has(type)) {
      ReferencedObject object = new ReferencedObject(this, type, id);
      object.preload(record);
      return object;
    }
    return value;
  }
}
