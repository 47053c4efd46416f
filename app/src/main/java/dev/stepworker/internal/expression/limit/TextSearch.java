package dev.stepworker.internal.expression.limit;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.function.BooleanSupplier;

/**
 * Searches in text, within the time limit of an expression. A search can take as long as the text's
 * length times that of what is looked for, which is hours for two large values of one event.
 */
public final class TextSearch {
  private static final int LARGEST_REGEX = 100_000;

  /** So many comparisons of characters take a fraction of a second. */
  private static final double SURELY_QUICK = 2e7;

  private TextSearch() {}

  public static boolean contains(String text, String part) {
    return isQuick(text, part.length())
        ? text.contains(part)
        : refusing(() -> count(text, part, 1, new TimeLimit()) > 0);
  }

  /** Whether the regular expression matches somewhere in the text. */
  public static boolean matches(String text, String regex) {
    Pattern pattern = compile(regex);
    return refusing(() -> find(text, pattern, new TimeLimit()));
  }

  /** Throws {@link BadInputException} if the regular expression is malformed or too large. */
  public static Pattern compile(String regex) {
    checkedSize(regex);
    try {
      return Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new BadInputException(
          Texts.quote(regex) + " is not a regular expression: " + e.getDescription(), e);
    }
  }

  public static double checkedSize(String regex) {
    double size = RegexSize.of(regex);
    if (size > LARGEST_REGEX) {
      throw new BadInputException(
          "the regular expression is over the limit of 100,000 characters, with its counted repeats"
              + " written out: simplify it");
    }
    return size;
  }

  public static boolean isQuick(String text, double soughtLength) {
    return text.length() * soughtLength < SURELY_QUICK;
  }

  /** How often the part occurs without overlapping, up to {@code most}. */
  public static long count(String text, String part, long most, TimeLimit limit) {
    long count = 0;
    boolean quick = isQuick(text, part.length());
    for (int at = 0; at <= text.length() - part.length() && count < most; ) {
      boolean found = text.startsWith(part, at);
      count += found ? 1 : 0;
      at += found ? Math.max(1, part.length()) : 1;
      if (!quick) {
        limit.check();
      }
    }
    return count;
  }

  public static boolean find(String text, Pattern pattern, TimeLimit limit) {
    return pattern.matcher(new TimedText(text, limit)).find();
  }

  private static boolean refusing(BooleanSupplier search) {
    try {
      return search.getAsBoolean();
    } catch (LimitExceeded e) {
      throw new BadInputException("in a search of a text: " + e.getMessage(), e);
    }
  }

  /** A matcher cannot be stopped from outside, so the text that it reads stops it. */
  private record TimedText(String text, TimeLimit limit) implements CharSequence {
    @Override
    public char charAt(int index) {
      if (index % 16 == 0) {
        limit.check();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
