package dev.stepworker.api;

import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A job's data: a JSON object of at most 4 MiB, nested at most 100 deep. Values read as {@code
 * String}, {@code Boolean}, {@code Long}, {@code BigInteger}, {@code BigDecimal}, and unmodifiable
 * lists and maps. The typed getters throw {@link BadInputException} if the value is missing or of
 * another type.
 */
public interface Data {
  boolean has(String name);

  /** The value, or null if it is missing or null. */
  @Nullable Object get(String name);

  /** The value as one of your own types, such as a record. A reference's object is loaded. */
  <T> T get(String name, Class<T> type);

  String getString(String name);

  long getLong(String name);

  BigDecimal getNumber(String name);

  boolean getBoolean(String name);

  /**
   * All of the data as one of your own types. Names that the type lacks are passed over. What the
   * data lacks becomes 0, false or null without an error, so prefer {@link #asStrict} for a record.
   */
  <T> T as(Class<T> type);

  /**
   * All of the data as a record of your own, with a value for every component, also in the records
   * inside it. Only a component that is an {@code Optional}, or has JSpecify's {@code @Nullable},
   * may be missing or null. Names that the record lacks are passed over.
   *
   * @throws BadInputException naming the component that has no value, or a wrong one
   */
  default <T> T asStrict(Class<T> type) {
    RequiredComponents.check(toMap(), type);
    return as(type);
  }

  /** An unmodifiable snapshot. */
  Map<String, @Nullable Object> toMap();

  /** Stores a copy of {@code value}: a JSON value, a path, a time, a duration or a record. */
  void set(String name, @Nullable Object value);

  /** Sets each entry of a map, or each component of a record. */
  void setAll(Object values);

  void remove(String name);
}
