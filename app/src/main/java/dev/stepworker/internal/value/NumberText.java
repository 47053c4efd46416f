package dev.stepworker.internal.value;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as people and spreadsheets write them, with either decimal mark and grouped digits. */
final class NumberText {
  private static final int LONGEST = 2100;
  private static final Pattern POINT = grammar(".", ",");
  private static final Pattern COMMA = grammar(",", ".");

  /** From here on, spreadsheets show a whole number rounded, as in 1.23457E+11. */
  private static final int ROUNDED_DIGITS = 12;

  private NumberText() {}

  static Object number(String text, Notation notation) {
    return Spellings.number(
        plain(text, notation, notation.commaLikely(), "a number: write it like 42 or 1.5"));
  }

  static Object whole(String text, Notation notation) {
    String what = "a whole number: write it like 42";
    // Nobody writes a whole number with three decimals, so 1.000 may well be a thousand.
    BigDecimal value = new BigDecimal(plain(text, notation, true, what));
    if (value.stripTrailingZeros().scale() > 0 || value.scale() < -1000) {
      throw new BadInputException(Texts.quote(text) + " is not " + what);
    }
    if (value.scale() < 0
        && value.precision() > 1
        && value.precision() - value.scale() >= ROUNDED_DIGITS) {
      throw new BadInputException(
          Texts.quote(text) + " looks rounded by a spreadsheet: write all of its digits");
    }
    return requireNonNull(Json.plain(value.toBigIntegerExact()));
  }

  static boolean showsDecimalComma(String text) {
    return text.indexOf(',') >= 0 && read(text, COMMA) != null && read(text, POINT) == null;
  }

  /** The number with a decimal point and no groups. */
  private static String plain(String text, Notation notation, boolean doubtPoint, String what) {
    String point = read(text, POINT);
    String comma = read(text, COMMA);
    if (point == null && comma == null) {
      throw new BadInputException(Texts.quote(text) + " is not " + what);
    }
    Optional<Character> mark = notation.format().decimal();
    if (mark.isPresent()) {
      String chosen = mark.get() == '.' ? point : comma;
      if (chosen == null) {
        throw new BadInputException(
            Texts.quote(text)
                + " does not fit --decimal "
                + mark.get()
                + ": write all numbers with that mark");
      }
      return chosen;
    }
    if (point != null
        && comma != null
        && !point.equals(comma)
        && (doubtPoint || text.contains(","))) {
      throw new BadInputException(
          Texts.quote(text)
              + " is ambiguous: set --decimal . to read it as "
              + point
              + ", or --decimal , to read it as "
              + comma);
    }
    return point != null ? point : requireNonNull(comma);
  }

  private static @Nullable String read(String text, Pattern grammar) {
    if (text.length() > LONGEST) {
      return null;
    }
    Matcher parts = grammar.matcher(Spellings.tidy(text).replace('−', '-'));
    if (!parts.matches()) {
      return null;
    }
    StringBuilder plain = new StringBuilder(parts.group("sign"));
    parts.group("whole").chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
    if (parts.group("fraction") != null) {
      plain.append('.').append(parts.group("fraction"));
    }
    return plain.append(parts.group("exponent")).toString();
  }

  /** Groups have three digits, or two as in India's 12,34,567. */
  private static Pattern grammar(String mark, String group) {
    return Pattern.compile(
        "(?<sign>[+-]?)(?=[.,]?\\d)"
            + ("(?<whole>\\d*|[1-9]\\d{0,2}(?<gap>[ '’"
                + group
                + "])\\d{3}(\\k<gap>\\d{3}){0,30}(?![eE])")
            + (group.equals(",") ? "|[1-9]\\d?(,\\d\\d){1,9},\\d{3})" : ")")
            + ("([" + mark + "](?<fraction>\\d+))?(?<exponent>([eE][+-]?\\d{1,4})?)"));
  }
}
