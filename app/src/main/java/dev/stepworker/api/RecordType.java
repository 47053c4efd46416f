package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Declares a table of records, named {@code record_NAME}, in the worker's database. Immutable.
 *
 * @param <T> what a record is in Java: a record class, or a map from field to value
 */
public final class RecordType<T> {
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_-]{0,49}");

  private final String name;
  private final @Nullable Class<T> recordClass;
  private @Nullable String label;
  private @Nullable String plural;
  private Map<String, Field> fields = Map.of();
  private Set<String> unique = Set.of();
  private Set<String> indexed = Set.of();
  private @Nullable String parent;
  private @Nullable String order;
  private @Nullable UnaryOperator<T> beforeSave;

  private RecordType(String name, @Nullable Class<T> recordClass) {
    Require.that(
        NAME.matcher(name).matches(),
        "'"
            + name
            + "' cannot name a record type: use up to 50 of a-z, 0-9, '_' and '-', starting with a"
            + " letter");
    this.name = FieldType.reference(name).name();
    this.recordClass = recordClass;
  }

  /** A type without fields, whose records are maps. */
  public static RecordType<Map<String, @Nullable Object>> named(String name) {
    return new RecordType<>(name, null);
  }

  /**
   * A type with a field for each component of a class. The component {@code id}, a {@code long} or
   * {@code Long}, is the record's id: 0 or null until it is saved. An {@code Optional} or {@code
   * Nullable} component may be left out. A reference is held as its id; declare it with {@link
   * #field}.
   */
  public static <T extends Record> RecordType<T> of(String name, Class<T> recordClass) {
    return new RecordType<>(name, requireNonNull(recordClass));
  }

  public String name() {
    return name;
  }

  public Optional<Class<T>> recordClass() {
    return Optional.ofNullable(recordClass);
  }

  /** Sets what one record is called. The default is the type's name. */
  public RecordType<T> label(String text) {
    return change(type -> type.label = text);
  }

  /** The label, or else the name. */
  public String label() {
    return label == null ? name : label;
  }

  /** Sets what several records are called. The default is the label. */
  public RecordType<T> plural(String text) {
    return change(type -> type.plural = text);
  }

  /** The plural, or else the label. */
  public String plural() {
    return plural == null ? label() : plural;
  }

  /** Adds a field, or replaces the one of that name, such as a component's. */
  public RecordType<T> field(Field field) {
    return change(type -> type.fields = Require.with(fields, field.name(), field));
  }

  /** Replaces all fields. */
  public RecordType<T> fields(List<Field> all) {
    RecordType<T> changed = change(type -> type.fields = Map.of());
    for (Field field : all) {
      changed = changed.field(field);
    }
    return changed;
  }

  /** Returns the declared fields. They do not include {@code id}, which every record has. */
  public List<Field> fields() {
    return List.copyOf(fields.values());
  }

  /** No two records may have the same value in this field. Any number may have none. */
  public RecordType<T> unique(String field) {
    return change(type -> type.unique = with(unique, field));
  }

  public Set<String> unique() {
    return unique;
  }

  /**
   * Makes finding and sorting by this field quick. References and unique fields have an index
   * already.
   */
  public RecordType<T> index(String field) {
    return change(type -> type.indexed = with(indexed, field));
  }

  public Set<String> indexed() {
    return indexed;
  }

  /** Names the reference to the record that this one belongs to. None may be its own ancestor. */
  public RecordType<T> parent(String field) {
    return change(type -> type.parent = requireNonNull(field));
  }

  public Optional<String> parent() {
    return Optional.ofNullable(parent);
  }

  /**
   * Names the field by which records are sorted unless a filter says otherwise. The default is the
   * id.
   */
  public RecordType<T> order(String field) {
    return change(type -> type.order = requireNonNull(field));
  }

  public Optional<String> order() {
    return Optional.ofNullable(order);
  }

  /**
   * Sees each record before it is saved, and gives the one to save, or throws to refuse it. It runs
   * inside a transaction, and perhaps more than once for one save: keep it quick and free of side
   * effects.
   */
  public RecordType<T> beforeSave(UnaryOperator<T> hook) {
    return change(type -> type.beforeSave = requireNonNull(hook));
  }

  public Optional<UnaryOperator<T>> beforeSave() {
    return Optional.ofNullable(beforeSave);
  }

  private static Set<String> with(Set<String> names, String name) {
    return Stream.concat(names.stream(), Stream.of(name)).collect(Collectors.toUnmodifiableSet());
  }

  private RecordType<T> change(Consumer<RecordType<T>> change) {
    RecordType<T> copy = new RecordType<>(name, recordClass);
    copy.label = label;
    copy.plural = plural;
    copy.fields = fields;
    copy.unique = unique;
    copy.indexed = indexed;
    copy.parent = parent;
    copy.order = order;
    copy.beforeSave = beforeSave;
    change.accept(copy);
    return copy;
  }
}
