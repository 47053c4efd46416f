package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A field's {@code length}, {@code decimals} and {@code min}. */
final class FieldBounds {
  private FieldBounds() {}

  /** Gives the value, without zeros past its decimals. */
  static @Nullable Object check(Field field, @Nullable Object value) {
    if (value instanceof String text && field.length().isPresent()) {
      int length = text.codePointCount(0, text.length());
      if (length > field.length().get()) {
        throw new BadInputException(
            Texts.quote(text)
                + " has "
                + length
                + " characters: use at most "
                + field.length().get());
      }
    }
    if (value instanceof Number
        && field.min().isPresent()
        && new BigDecimal(value.toString()).compareTo(field.min().get()) < 0) {
      throw new BadInputException(
          Json.write(value) + " is too small: use at least " + Json.write(field.min().get()));
    }
    int most = field.decimals().orElse(Integer.MAX_VALUE);
    if (value instanceof BigDecimal number && number.scale() > most) {
      if (number.stripTrailingZeros().scale() > most) {
        throw new BadInputException(
            Json.write(value) + " has too many decimals: round it to " + most);
      }
      return number.setScale(most);
    }
    return value;
  }
}
