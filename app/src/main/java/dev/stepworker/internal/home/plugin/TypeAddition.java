package dev.stepworker.internal.home.plugin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.Property;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.TypeDefinition.Member;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A property that a plugin adds to a type, whose objects it expects to be of that class. */
public record TypeAddition(String type, Class<?> objectClass, Member member) {
  static <T> TypeAddition of(String type, Class<T> objectClass, Property<T> property) {
    return new TypeAddition(
        FieldType.reference(type).name(), objectClass, member(objectClass, property));
  }

  /** A Java type, with its own properties. */
  static <T> TypeDefinition define(ObjectType<T> type, String origin) {
    return new TypeDefinition(
        type.name(),
        type.label(),
        origin,
        new TypeDefinition.Code(type),
        members(type.objectClass(), type.properties()));
  }

  /** The fields of a property and of its keys. */
  public static Stream<Field> fields(Member member) {
    return member instanceof TypeDefinition.Keyed keyed
        ? keyed.keys().values().stream().flatMap(TypeAddition::fields)
        : Stream.of(member.field());
  }

  String name() {
    return type + "." + member.field().name();
  }

  /** The type with this property. It throws {@link BadInputException} if they do not fit. */
  public TypeDefinition addTo(TypeDefinition target) {
    Class<?> actual = target.java().<Class<?>>map(ObjectType::objectClass).orElse(Map.class);
    if (!objectClass.isAssignableFrom(actual)) {
      throw new BadInputException(
          "the type's objects are " + actual.getName() + ", not " + objectClass.getName());
    }
    Map<String, Member> properties = new LinkedHashMap<>(target.properties());
    if (properties.putIfAbsent(member.field().name(), member) != null) {
      throw new BadInputException("the type has that property already: rename yours");
    }
    return new TypeDefinition(
        target.name(),
        target.label(),
        target.origin(),
        target.load(),
        Collections.unmodifiableMap(properties));
  }

  private static <T> Map<String, Member> members(
      Class<T> objectClass, List<Property<T>> properties) {
    Map<String, Member> members = new LinkedHashMap<>();
    properties.forEach(
        property -> members.put(property.field().name(), member(objectClass, property)));
    return Collections.unmodifiableMap(members);
  }

  private static <T> Member member(Class<T> objectClass, Property<T> property) {
    Property.Getter<T> getter = property.getter().orElse(null);
    return getter == null
        ? new TypeDefinition.Keyed(property.field(), members(objectClass, property.keys()))
        : new TypeDefinition.Computed(
            property.field(), object -> getter.get(objectClass.cast(object)));
  }
}
