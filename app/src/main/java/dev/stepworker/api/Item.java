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

  /** The item as one of your own types, such as a record or a {@code Path}. */
  <T> T as(Class<T> type);
}
