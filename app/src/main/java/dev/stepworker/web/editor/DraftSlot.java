package dev.stepworker.web.editor;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.view.FieldFormatter;
import dev.stepworker.web.form.Input;
import dev.stepworker.web.http.PageFormatter;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One value of a rule in the editor.
 *
 * @param input the control of a typed value
 * @param words the data that it uses, or what is kept
 * @param data what can be picked for it; null if nothing can
 * @param value as the rule has it, with its parts placed; null if there is none
 */
public record DraftSlot(
    String key,
    Field field,
    Shape shape,
    @Nullable Input input,
    String words,
    List<Row> rows,
    @Nullable DataPaths data,
    @Nullable Object value) {
  /** How a value is given. */
  public enum Shape {
    TYPED,
    PICKED,
    KEPT,
    FIELDS,
    ROWS,
    LIST
  }

  /** A part of a map or list. It has a name to fill in unless it is a known field or an element. */
  public record Row(String id, @Nullable Input name, DraftSlot slot) {}

  public String label() {
    return PageFormatter.label(field);
  }

  /** Whether picked data is inserted into this value's text, as opposed to replacing the value. */
  public boolean isText() {
    return shape == Shape.TYPED && takesText(field);
  }

  public boolean isUntyped() {
    return field.type().equals(FieldType.JSON);
  }

  static boolean takesText(Field field) {
    return Set.of(FieldType.STRING, FieldType.PATH, FieldType.JSON).contains(field.type())
        && FieldFormatter.labels(field).isEmpty();
  }

  /** Whether data of that type can go here. */
  public boolean accepts(FieldType given) {
    FieldType wanted = field.type();
    if (isText() || wanted.equals(given) || isUntyped() || given.equals(FieldType.JSON)) {
      return true;
    }
    return switch (wanted.name()) {
      case "list", "map" -> given.name().equals(wanted.name());
      case "int", "number" -> given.equals(FieldType.INT) || given.isReference();
      default -> wanted.isReference() && Set.of(FieldType.INT, FieldType.STRING).contains(given);
    };
  }
}
