package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Declares an event: something that applications and steps can say has happened. Immutable. */
public final class EventType {
  private final String name;
  private @Nullable String label;
  private String group = "Other";
  private List<Field> fields = List.of();
  private @Nullable Class<? extends Record> recordClass;

  private EventType(String name) {
    this.name = name;
  }

  public static EventType named(String name) {
    return new EventType(Require.name("an event", name));
  }

  /**
   * An event that is emitted as an instance of a record class, whose components are its fields. A
   * component whose class is that of an {@code ObjectType} is stored as its reference.
   */
  public static EventType of(String name, Class<? extends Record> recordClass) {
    return named(name).change(type -> type.recordClass = requireNonNull(recordClass));
  }

  public String name() {
    return name;
  }

  public EventType label(String text) {
    return change(type -> type.label = text);
  }

  /** The label, or else the name. */
  public String label() {
    return label == null ? name : label;
  }

  public EventType group(String text) {
    return change(type -> type.group = text);
  }

  public String group() {
    return group;
  }

  /** Adds a field, or replaces the one of that name. An event without any takes no data. */
  public EventType field(Field field) {
    List<Field> changed = new ArrayList<>(fields);
    if (fields.stream().anyMatch(other -> other.name().equals(field.name()))) {
      changed.replaceAll(other -> other.name().equals(field.name()) ? field : other);
    } else {
      changed.add(field);
    }
    return change(type -> type.fields = List.copyOf(changed));
  }

  public List<Field> fields() {
    return fields;
  }

  public Optional<Class<? extends Record>> recordClass() {
    return Optional.ofNullable(recordClass);
  }

  private EventType change(Consumer<EventType> change) {
    EventType copy = new EventType(name);
    copy.label = label;
    copy.group = group;
    copy.fields = fields;
    copy.recordClass = recordClass;
    change.accept(copy);
    return copy;
  }
}
