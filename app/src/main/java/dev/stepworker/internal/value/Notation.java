package dev.stepworker.internal.value;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.FileFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known about how the dates and numbers at hand are written.
 *
 * @param commaLikely whether their surroundings suggest a decimal comma, which makes 1.234
 *     ambiguous
 */
public record Notation(FileFormat format, boolean commaLikely) {
  public static final Notation UNKNOWN = new Notation(FileFormat.detect(), false);

  /** This notation after seeing these values of these fields. */
  public Notation seeing(List<Field> fields, Map<String, ? extends @Nullable Object> values) {
    for (Field field : fields) {
      if (isNumeric(field.type())
          && values.get(field.name()) instanceof String text
          && NumberText.showsDecimalComma(text)) {
        return new Notation(format, true);
      }
    }
    return this;
  }

  /** Whether {@link #seeing} more values could change how any of these fields is read. */
  public boolean mayChange(List<Field> fields) {
    return !commaLikely
        && format.decimal().isEmpty()
        && fields.stream().anyMatch(field -> isNumeric(field.type()));
  }

  boolean mayHaveDecimalComma() {
    return format.decimal().map(mark -> mark == ',').orElse(commaLikely);
  }

  static boolean isNumeric(FieldType type) {
    return type.equals(FieldType.INT) || type.equals(FieldType.NUMBER);
  }
}
