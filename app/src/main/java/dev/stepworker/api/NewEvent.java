package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An event to emit. Immutable: each method that takes a value returns a changed copy. */
public final class NewEvent {
  private final @Nullable String name;
  private final @Nullable Record instance;
  private final NewJob values;

  /**
   * An event's values and key follow the same rules as a job's, so they are kept in a {@link
   * NewJob} that names no workflow.
   */
  private NewEvent(@Nullable String name, @Nullable Record instance, NewJob values) {
    this.name = name;
    this.instance = instance;
    this.values = values;
  }

  public static NewEvent of(String name) {
    return new NewEvent(requireNonNull(name), null, NewJob.of(""));
  }

  /** An event whose record class a plugin has declared with {@link EventType#of}. */
  public static NewEvent of(Record event) {
    return new NewEvent(null, requireNonNull(event), NewJob.of(""));
  }

  /** Sets one field to a value as {@link Data#set} takes it, or to an object of its type. */
  public NewEvent with(String field, @Nullable Object value) {
    return new NewEvent(name, instance, values.with(field, value));
  }

  /** Sets several fields, replacing what was given for them before. */
  public NewEvent with(Map<String, ? extends @Nullable Object> fields) {
    return new NewEvent(name, instance, values.with(fields));
  }

  /** Sets one field from text as a person typed it, which is read as the field's type. */
  public NewEvent withText(String field, String text) {
    return new NewEvent(name, instance, values.withText(field, text));
  }

  /** Drops this event if one of the same name and key was emitted within {@code keep.events}. */
  public NewEvent key(String key) {
    return new NewEvent(name, instance, values.key(key));
  }

  public Optional<String> key() {
    return values.key();
  }

  /** How dates and numbers in its texts, and a file of such events, are written. */
  public NewEvent format(FileFormat format) {
    return new NewEvent(name, instance, values.format(format));
  }

  public FileFormat format() {
    return values.format();
  }

  /** Empty if the event was given as a record. */
  public Optional<String> name() {
    return Optional.ofNullable(name);
  }

  public Optional<Record> instance() {
    return Optional.ofNullable(instance);
  }

  public Map<String, @Nullable Object> data() {
    return values.data();
  }

  /** Returns the texts from {@link #withText}, which win over {@link #data()}. */
  public Map<String, String> texts() {
    return values.texts();
  }
}
