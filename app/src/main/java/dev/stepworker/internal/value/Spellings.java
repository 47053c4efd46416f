package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers, truth values and lists as people type them. */
public final class Spellings {
  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d{1,1000}");
  private static final Pattern PLAIN_WHOLE = Pattern.compile("0|-?[1-9]\\d{0,18}");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d{1,1000}(\\.\\d{1,1000})?|\\.\\d{1,1000})([eE][+-]?\\d{1,4})?");

  private static final Pattern SPACES = Pattern.compile("[\\h\\v]+");
  private static final Set<String> YES =
      Set.of(
          "true yes y t on 1 ja j wahr oui vrai sí si sì verdadero vero sim verdadeiro waar"
              .split(" "));
  private static final Set<String> NO =
      Set.of("false no n f off 0 nein falsch non faux falso não nao nee onwaar nej nei".split(" "));

  private Spellings() {}

  /**
   * Replaces each run of white space, no-break spaces included, with one plain space, and trims the
   * ends.
   */
  static String tidy(String text) {
    boolean plain = text.chars().allMatch(c -> c > ' ' && c < 0x80);
    return plain ? text : SPACES.matcher(text).replaceAll(" ").strip();
  }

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

  /**
   * Reads a reference as a whole number only if that is written the same, so that {@code 007} stays
   * text.
   */
  public static Object reference(String text) {
    return PLAIN_WHOLE.matcher(text).matches() && new BigInteger(text).bitLength() < Long.SIZE
        ? (Object) Long.parseLong(text)
        : text;
  }

  public static boolean bool(String text) {
    String word = tidy(text).toLowerCase(Locale.ROOT);
    if (!YES.contains(word) && !NO.contains(word)) {
      throw new BadInputException(Texts.quote(text) + " is not a bool: write true or false");
    }
    return YES.contains(word);
  }

  /** A JSON array, or else texts between commas. */
  public static @Nullable Object list(String text) {
    if (text.strip().startsWith("[")) {
      return Json.parse(text);
    }
    return text.isBlank()
        ? List.of()
        : Arrays.stream(text.split(",", -1)).map(String::strip).toList();
  }
}
