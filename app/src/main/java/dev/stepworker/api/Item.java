package dev.stepworker.api;

import org.jspecify.annotations.Nullable;

/** The item that a loop's call works on. */
public interface Item {
  /** Text as it is; a row, an object or a list as JSON. */
  String text();

  /** The value, of the kinds that {@link Data#get(String)} gives. */
  @Nullable Object value();

  /**
   * The fields of a row or an object. Changing them changes nothing that is stored.
   *
   * @throws BadInputException if the item is neither
   */
  Data fields();

  /**
   * The item as one of your own types, such as a {@code Path}. What it lacks becomes 0, false or
   * null without an error, so prefer {@link #asStrict} for a record.
   */
  <T> T as(Class<T> type);

  /**
   * The item as a record of your own, checked as by {@link Data#asStrict}. An empty cell is a value
   * only for a {@code String}.
   *
   * @throws BadInputException naming the component that has no value, or a wrong one
   */
  default <T> T asStrict(Class<T> type) {
    RequiredComponents.check(value(), type);
    return as(type);
  }
}
