package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers, truth values and lists as people type them. */
public final class Spellings {
  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d{1,1000}");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d{1,1000}(\\.\\d{1,1000})?|\\.\\d{1,1000})([eE][+-]?\\d{1,4})?");

  private Spellings() {}

  /** A {@code Long}, or a {@code BigInteger} if it is too large for one. */
  public static Object whole(String text) {
    if (!WHOLE.matcher(text.strip()).matches()) {
      throw new BadInputException(Texts.quote(text) + " is not a whole number: write it like 42");
    }
    return requireNonNull(Json.plain(new BigInteger(text.strip())));
  }

  /** A plain number with the digits that were typed. */
  public static Object number(String text) {
    if (WHOLE.matcher(text.strip()).matches()) {
      return whole(text);
    }
    if (!DECIMAL.matcher(text.strip()).matches()) {
      throw new BadInputException(Texts.quote(text) + " is not a number: write it like 42 or 1.5");
    }
    return requireNonNull(Json.plain(new BigDecimal(text.strip())));
  }

  public static boolean bool(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default ->
          throw new BadInputException(Texts.quote(text) + " is not a bool: write true or false");
    };
  }

  /** A JSON array, or else texts between commas. */
  static @Nullable Object list(String text) {
    if (text.strip().startsWith("[")) {
      return Json.parse(text);
    }
    return text.isBlank()
        ? List.of()
        : Arrays.stream(text.split(",", -1)).map(String::strip).toList();
  }
}
