package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Describes one typed value, such as a workflow's input. Immutable. */
public final class Field {
  private final String name;
  private final FieldType type;
  private @Nullable String label;
  private String description = "";
  private @Nullable Object defaultValue;
  private boolean optional;
  private boolean literalOnly;
  private @Nullable Integer length;
  private @Nullable Integer decimals;
  private @Nullable BigDecimal min;
  private Supplier<Map<String, String>> options = Map::of;

  private Field(String name, FieldType type) {
    this.name = name;
    this.type = type;
  }

  /** A required field. */
  public static Field of(String name, FieldType type) {
    return new Field(Require.name("a field", name), requireNonNull(type));
  }

  public String name() {
    return name;
  }

  public FieldType type() {
    return type;
  }

  public Field label(String text) {
    return change(field -> field.label = text);
  }

  /** The label, or else the name. */
  public String label() {
    return label == null ? name : label;
  }

  public Field description(String text) {
    return change(field -> field.description = text);
  }

  public String description() {
    return description;
  }

  /** Sets the value to use when none is given, which also makes the field optional. */
  public Field defaultValue(Object value) {
    return change(field -> field.defaultValue = requireNonNull(value));
  }

  public Optional<Object> defaultValue() {
    return Optional.ofNullable(defaultValue);
  }

  /** Lets the field be left out. */
  public Field optional() {
    return change(field -> field.optional = true);
  }

  public boolean isRequired() {
    return !optional && defaultValue == null;
  }

  /** Refuses expressions in this parameter of an action or a condition, when a definition loads. */
  public Field literalOnly() {
    return change(field -> field.literalOnly = true);
  }

  public boolean isLiteralOnly() {
    return literalOnly;
  }

  /** Allows only these values. On a list, they are the choices for its elements. */
  public Field options(List<String> values) {
    Map<String, String> labels = new LinkedHashMap<>();
    values.forEach(value -> labels.put(value, value));
    return options(() -> labels);
  }

  /** Allows only the keys of a map from value to label, computed each time it is needed. */
  public Field options(Supplier<Map<String, String>> labels) {
    return change(field -> field.options = labels);
  }

  /** The allowed values with their labels; empty if any value is allowed. */
  public Map<String, String> options() {
    return Collections.unmodifiableMap(options.get());
  }

  /** Limits a string or path to this many characters. No limit by default. */
  public Field length(int most) {
    requireType("length", FieldType.STRING, FieldType.PATH);
    return change(field -> field.length = Require.atLeast("length", 1, most));
  }

  public Optional<Integer> length() {
    return Optional.ofNullable(length);
  }

  /**
   * Limits a number to this many digits after its point. A number with more is refused, not
   * rounded.
   */
  public Field decimals(int most) {
    requireType("decimals", FieldType.NUMBER, FieldType.NUMBER);
    return change(field -> field.decimals = Require.atLeast("decimals", 0, most));
  }

  public Optional<Integer> decimals() {
    return Optional.ofNullable(decimals);
  }

  /** Sets the lowest value that an int or a number may have. No limit by default. */
  public Field min(Number least) {
    requireType("min", FieldType.INT, FieldType.NUMBER);
    return change(field -> field.min = new BigDecimal(least.toString()));
  }

  public Optional<BigDecimal> min() {
    return Optional.ofNullable(min);
  }

  private void requireType(String bound, FieldType one, FieldType other) {
    Require.that(
        type.equals(one) || type.equals(other),
        bound
            + " is for type "
            + one
            + (one.equals(other) ? "" : " or " + other)
            + ", not "
            + type);
  }

  private Field change(Consumer<Field> change) {
    Field copy = new Field(name, type);
    copy.label = label;
    copy.description = description;
    copy.defaultValue = defaultValue;
    copy.optional = optional;
    copy.literalOnly = literalOnly;
    copy.options = options;
    copy.length = length;
    copy.decimals = decimals;
    copy.min = min;
    change.accept(copy);
    return copy;
  }
}
