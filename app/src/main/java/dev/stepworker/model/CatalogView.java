package dev.stepworker.model;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What rules can be made of. Each list is sorted by name, and leaves out what is broken.
 *
 * @param problems those of the definitions that are left out
 */
public record CatalogView(
    List<Entry> events,
    List<Entry> conditions,
    List<Entry> actions,
    List<Entry> types,
    List<Problem> problems) {
  /**
   * One definition.
   *
   * @param group empty for a type
   * @param fields an event's fields, a condition's or action's parameters, or a type's properties
   * @param result an action's, if it has one
   */
  public record Entry(
      String name,
      String label,
      String group,
      String description,
      List<Field> fields,
      @Nullable FieldType result) {}
}
